from django.template import Context, Engine


def test_a_page_loses_its_indentation_but_values_and_mails_keep_theirs(tmp_path):
    for name in ("page.html", "mail.txt"):
        (tmp_path / name).write_text("<p>\n  Note:\n  {{ note }}\n</p>")
    engine = Engine(dirs=[tmp_path], loaders=["fdss.display.loader.UnindentingLoader"])
    context = Context({"note": "one\n  two"})

    assert engine.get_template("page.html").render(context) == "<p>\nNote:\none\n  two\n</p>"
    assert engine.get_template("mail.txt").render(context) == "<p>\n  Note:\n  one\n  two\n</p>"
