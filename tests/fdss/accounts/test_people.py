from fdss.accounts.models import User

ACCOUNT = {"username": "first", "new_password": "a long passphrase"}


def test_the_first_visit_creates_the_admin_and_the_second_cannot(db, client, settings):
    settings.EMBEDDED = True
    assert client.get("/", follow=True).request["PATH_INFO"] == "/setup/"
    client.post("/setup/", ACCOUNT, HTTP_HOST="localhost")
    client.post("/setup/", ACCOUNT | {"username": "second"}, HTTP_HOST="localhost")
    assert list(User.objects.values_list("username", "role")) == [("first", "admin")]


def test_someone_whom_the_admin_adds_can_sign_in(admin, client):
    admin.send("/people/new/", **ACCOUNT, role="manager")
    assert (
        client.post("/sign-in/", {"username": "first", "password": "a long passphrase"}).url == "/"
    )
    assert User.objects.get(username="first").role == "manager"
    assert "first: manager" in admin.get("/audit/?q=first").text


def test_the_last_admin_cannot_step_down(admin):
    page = admin.send(f"/people/{admin.user.pk}/", username="admin", role="manager", is_active=True)
    assert "needs one active admin" in page.text
    assert User.objects.get().is_admin
