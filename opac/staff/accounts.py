"""Staff accounts, and what proves one: a password, a login or a token. Only hashes are kept."""

import hashlib
import secrets
import sqlite3
import time
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from indexer.common.errors import BadRequest
from indexer.common.i18n import N_, _
from indexer.store.database import now
from opac.staff.database import StaffFile

CATALOGUER, ADMIN = "cataloguer", "admin"
ROLES = {CATALOGUER: N_("Cataloguer"), ADMIN: N_("Administrator")}

SHORTEST_PASSWORD = 8
_LONGEST_NAME = 64
_LINK_SECONDS = 24 * 60 * 60
_TOUCH_SECONDS = 60  # a login's last use is written down no more often than this
_TOKEN_ID_LENGTH = 12

_hasher = PasswordHasher()


class Account(NamedTuple):
    name: str
    role: str

    def may(self, role: str) -> bool:
        return self.role in (role, ADMIN)


class Token(NamedTuple):
    id: str
    account: str
    label: str
    made: str


def account_key(name: str) -> str:
    """Names are told apart without regard to case, or to how their letters were typed."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Accounts:
    def __init__(self, folder: Path) -> None:
        self._file = StaffFile(folder)

    def all(self) -> list[Account]:
        rows = self._file.rows("SELECT name, role FROM accounts ORDER BY key")
        return [Account(*row) for row in rows]

    def named(self, name: str) -> Account:
        rows = self._file.rows("SELECT name, role FROM accounts WHERE key = ?", account_key(name))
        if not rows:
            raise BadRequest(_("There is no account named %(name)s.", name=name[:_LONGEST_NAME]))
        return Account(*rows[0])

    def add(self, name: str, role: str, password: str) -> Account:
        account, hashed = _new_account(name, role), _hashed(password)
        with self._file.transaction() as db:
            _insert(db, account, hashed)
        return account

    def set_role(self, name: str, role: str) -> None:
        account = _new_account(self.named(name).name, role)
        query = "UPDATE accounts SET role = ? WHERE key = ?"
        self._file.change(query, account.role, account_key(name))

    def set_password(self, name: str, password: str) -> None:
        """Also ends the account's logins and tokens, since the old password may have made them."""
        key, hashed = account_key(self.named(name).name), _hashed(password)
        with self._file.transaction() as db:
            db.execute("UPDATE accounts SET password_hash = ? WHERE key = ?", (hashed, key))
            for table in ("logins", "tokens", "attempts"):
                db.execute(f"DELETE FROM {table} WHERE account = ?", (key,))

    def remove(self, name: str) -> None:
        self._file.change("DELETE FROM accounts WHERE key = ?", account_key(self.named(name).name))

    def log_in(self, name: str, password: str) -> str | None:
        """The secret of a new login, if the password is right."""
        key = account_key(name)
        rows = self._file.rows("SELECT password_hash FROM accounts WHERE key = ?", key)
        try:
            # An unknown name takes as long as a known one, so that names cannot be guessed.
            _hasher.verify(rows[0][0] if rows else _decoy_hash(), _normal(password))
        except (VerificationError, InvalidHashError):
            return None
        secret = secrets.token_urlsafe()
        # The password may have been changed while it was being checked.
        added = self._file.change(
            "INSERT INTO logins SELECT ?, key, ? FROM accounts WHERE key = ? AND password_hash = ?",
            *(_digest(secret), time.time(), key, rows[0][0]),
        )
        return secret if added else None

    def logged_in(self, secret: str, idle_seconds: float) -> Account | None:
        """Whose login this is, unless it has ended or lain unused for too long."""
        digest, moment = _digest(secret), time.time()
        rows = self._file.rows(
            "SELECT name, role, used FROM logins JOIN accounts ON key = account "
            "WHERE digest = ? AND used > ?",
            *(digest, moment - idle_seconds),
        )
        if not rows:
            return None
        name, role, used = rows[0]
        if moment - used > min(_TOUCH_SECONDS, idle_seconds / 10):
            with self._file.transaction() as db:
                db.execute("UPDATE logins SET used = ? WHERE digest = ?", (moment, digest))
                db.execute("DELETE FROM logins WHERE used < ?", (moment - idle_seconds,))
        return Account(name, role)

    def log_out(self, secret: str) -> None:
        self._file.change("DELETE FROM logins WHERE digest = ?", _digest(secret))

    def new_token(self, name: str, label: str = "") -> str:
        key, token = account_key(self.named(name).name), f"opac_{secrets.token_urlsafe()}"
        label = " ".join(label.split())[:_LONGEST_NAME]
        query = "INSERT INTO tokens SELECT ?, key, ?, ? FROM accounts WHERE key = ?"
        self._file.change(query, _digest(token), label, now(), key)
        return token

    def tokens(self) -> list[Token]:
        rows = self._file.rows(
            "SELECT substr(digest, 1, ?), name, label, made FROM tokens "
            "JOIN accounts ON key = account ORDER BY key, made",
            _TOKEN_ID_LENGTH,
        )
        return [Token(*row) for row in rows]

    def end_token(self, token_id: str) -> None:
        query = "DELETE FROM tokens WHERE substr(digest, 1, ?) = ?"
        self._file.change(query, _TOKEN_ID_LENGTH, token_id)

    def token_holder(self, token: str) -> Account | None:
        rows = self._file.rows(
            "SELECT name, role FROM tokens JOIN accounts ON key = account WHERE digest = ?",
            _digest(token),
        )
        return Account(*rows[0]) if rows else None

    def invite_first_admin(self) -> str | None:
        """The secret of a link that makes the first admin. It ends any earlier link."""
        if self.all():
            return None
        secret = secrets.token_urlsafe()
        note = f"{_digest(secret)} {time.time() + _LINK_SECONDS}"
        self._file.set_note("invitation", note)
        return secret

    def is_invited(self, secret: str) -> bool:
        digest, _space, until = (self._file.note("invitation") or " 0").partition(" ")
        return secrets.compare_digest(digest, _digest(secret)) and time.time() < float(until)

    def add_first_admin(self, secret: str, name: str, password: str) -> Account:
        account, hashed = _new_account(name, ADMIN), _hashed(password)
        with self._file.transaction() as db:
            if not self.is_invited(secret) or self.all():
                raise BadRequest(_("This link has been used, or is too old."))
            _insert(db, account, hashed)
        return account

    def signing_key(self) -> str | None:
        """What the desk's cookie is signed with; the same in every process of the server."""
        if not self._file.path.exists():
            return None
        if not self._file.note("signing key"):
            made = secrets.token_hex()
            self._file.change("INSERT OR IGNORE INTO notes VALUES ('signing key', ?)", made)
        return self._file.note("signing key")


def _new_account(name: str, role: str) -> Account:
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
        raise BadRequest(_("A name needs 1 to %(limit)s visible characters.", limit=_LONGEST_NAME))
    if role not in ROLES:
        raise BadRequest(_("Choose a role."))
    return Account(name, role)


def _insert(db: sqlite3.Connection, account: Account, password_hash: str) -> None:
    values = (account_key(account.name), *account, password_hash)
    if not db.execute("INSERT OR IGNORE INTO accounts VALUES (?, ?, ?, ?)", values).rowcount:
        raise BadRequest(_("There is already an account named %(name)s.", name=account.name))
    db.execute("DELETE FROM notes WHERE key = 'invitation'")


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise BadRequest(
            _("A password needs at least %(limit)s characters.", limit=SHORTEST_PASSWORD)
        )
    return _hasher.hash(_normal(password))


def _normal(password: str) -> bytes:
    """Keyboards differ in how they send an accent or a Thai sara am."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def _digest(secret: str) -> str:
    """Secrets that we make are long and random, so a fast hash is enough for them."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@cache
def _decoy_hash() -> str:
    return _hasher.hash(secrets.token_bytes())
