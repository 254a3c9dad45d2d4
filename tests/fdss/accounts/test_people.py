from fdss.accounts.models import User
from fdss.accounts.services import setup_code

ACCOUNT = {"username": "first", "new_password": "a long passphrase"}


def test_the_first_visit_creates_the_admin_and_the_second_cannot(db, client, settings):
    settings.EMBEDDED = True
    assert client.get("/", follow=True).request["PATH_INFO"] == "/setup/"
    client.post("/setup/", ACCOUNT)
    client.post("/setup/", ACCOUNT | {"username": "second"})
    assert list(User.objects.values_list("username", "role")) == [("first", "admin")]


def test_a_remote_visitor_needs_the_code_from_the_log(db, client, caplog):
    remote = {"REMOTE_ADDR": "192.0.2.1"}
    client.post("/setup/", ACCOUNT | {"code": "guess"}, **remote)
    assert not User.objects.exists()
    assert setup_code() in caplog.text
    client.post("/setup/", ACCOUNT | {"code": setup_code()}, **remote)
    assert User.objects.get().is_admin


def test_someone_whom_the_admin_adds_can_sign_in(admin, client):
    admin.send("/people/new/", **ACCOUNT, role="manager")
    assert client.login(username="first", password="a long passphrase")
    assert User.objects.get(username="first").role == "manager"
    assert "first: manager" in admin.get("/audit/?q=first").text


def test_the_last_admin_cannot_step_down(admin):
    page = admin.send(f"/people/{admin.user.pk}/", username="admin", role="manager", is_active=True)
    assert "needs one active admin" in page.text
    assert User.objects.get().is_admin
