"""Staff accounts for tests, and clients that are logged in with them."""

import lxml.html

from opac.staff.accounts import ROLES, Accounts

PASSWORD = "sawah ladang kebun"


def accounts_of(app):
    """The app's accounts, among them one named after each role."""
    accounts = Accounts(app.extensions["opac"].folder)
    for role in ROLES.keys() - {account.name for account in accounts.all()}:
        accounts.add(role, role, PASSWORD)
    return accounts


def csrf_token(client, path="/desk/login"):
    document = lxml.html.fromstring(client.get(path, follow_redirects=True).text)
    return document.cssselect("[name=csrf_token]")[0].value


def log_in(client, name, password=PASSWORD, **options):
    form = {"name": name, "password": password, "csrf_token": csrf_token(client)}
    return client.post("/desk/login", data=form, **options)


def logged_in(app, role="cataloguer"):
    """A test client that sends its CSRF token with every request."""
    accounts_of(app)
    client = app.test_client()
    assert log_in(client, role).status_code == 303
    client.environ_base["HTTP_X_CSRFTOKEN"] = csrf_token(client)
    return client


def with_token(app, role="cataloguer"):
    client = app.test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {accounts_of(app).new_token(role)}"
    return client


def log_in_browser(page, name="cataloguer"):
    """On a Chromium page that shows the login form."""
    page.fill("#name", name)
    page.fill("#password", PASSWORD)
    with page.expect_navigation():
        page.press("#password", "Enter")
    return page


def submit(client, form, status=200, **changes):
    """Sends a parsed form as a browser would, and gives the page that it leads to."""
    pairs = [pair for pair in form.form_values() if pair[0] not in changes]
    data = {}
    for name, value in [*pairs, *changes.items()]:
        data.setdefault(name, []).append(value)
    response = client.post(form.action, data=data, follow_redirects=True)
    assert response.status_code == status
    return lxml.html.fromstring(response.text)
