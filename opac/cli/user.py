"""`opac user`: the accounts of the staff desk."""

import sys

import click

from opac.cli.options import catalog_option, json_option
from opac.cli.output import answer, print_json, say
from opac.library import Library
from opac.staff.accounts import CATALOGUER, ROLES, Accounts

_stdin_option = click.option(
    "--password-stdin",
    is_flag=True,
    help="Read the password from standard input, not from a prompt.",
)


@click.group()
def user() -> None:
    """Manage who may use the staff desk and the writing API."""


@user.command()
@click.argument("name")
@click.option("--role", type=click.Choice(list(ROLES)), default=CATALOGUER, show_default=True)
@_stdin_option
@catalog_option
@json_option
def add(name: str, role: str, password_stdin: bool, library: Library, as_json: bool) -> None:
    """Add an account."""
    account = Accounts(library.folder).add(name, role, _password(password_stdin))
    answer(as_json, account._asdict(), f"Added {account.name} as {role}.")


@user.command("list")
@catalog_option
@json_option
def list_accounts(library: Library, as_json: bool) -> None:
    """List the accounts."""
    accounts = Accounts(library.folder).all()
    if as_json:
        print_json({"users": [account._asdict() for account in accounts]})
    else:
        say("\n".join(f"{one.name} ({one.role})" for one in accounts) or "There is no account.")


@user.command()
@click.argument("name")
@_stdin_option
@catalog_option
@json_option
def password(name: str, password_stdin: bool, library: Library, as_json: bool) -> None:
    """Set a new password. This ends the account's logins and tokens."""
    accounts = Accounts(library.folder)
    account = accounts.named(name)
    accounts.set_password(name, _password(password_stdin))
    answer(as_json, account._asdict(), f"The password of {account.name} is changed.")


@user.command()
@click.argument("name")
@catalog_option
@json_option
def remove(name: str, library: Library, as_json: bool) -> None:
    """Remove an account, with its logins and tokens. Its name stays in the records' history."""
    accounts = Accounts(library.folder)
    account = accounts.named(name)
    accounts.remove(name)
    answer(as_json, account._asdict(), f"Removed {account.name}.")


@user.command()
@click.argument("name")
@click.option("--label", default="", help="What the token is for.")
@catalog_option
@json_option
def token(name: str, label: str, library: Library, as_json: bool) -> None:
    """Make a token for the writing API. It is shown only now."""
    made = Accounts(library.folder).new_token(name, label)
    answer(as_json, {"token": made}, made)


def _password(from_stdin: bool) -> str:
    if from_stdin:
        line = sys.stdin.buffer.readline()
        return line.decode("utf-8-sig", errors="replace").rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
