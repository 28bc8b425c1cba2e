"""A form that could not be accepted yet. It travels in the page, so no stranger fills our disk."""

from typing import Self

import msgspec
from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from opac.web.links import here, site_url


class KeptForm(msgspec.Struct):
    address: str  # empty if it may not be sent again
    fields: list[tuple[str, str]]
    had_files: bool = False

    @classmethod
    def sent(cls) -> Self:
        """This request's form. One from another site is only shown, since it may be a trap."""
        try:
            pairs = list(request.form.items(multi=True))
            had_files = any(request.files.values())
        except RequestEntityTooLarge:
            pairs, had_files = [], True
        fields = [pair for pair in pairs if pair[0] != "csrf_token" and "password" not in pair[0]]
        whole = not had_files and not any("password" in name for name, _value in pairs)
        return cls(here() if whole and not is_from_another_site() else "", fields, had_files)

    @classmethod
    def carried(cls) -> Self | None:
        """The one that the login form carries."""
        try:
            kept = msgspec.json.decode(request.form.get("kept", ""), type=cls)
        except (msgspec.DecodeError, RecursionError):
            return None
        kept.address = "" if is_from_another_site() else desk_address(kept.address)
        return kept

    @property
    def packed(self) -> str:
        return msgspec.json.encode(self).decode()


def desk_address(address: str) -> str:
    """The address if it is one of this desk's; otherwise empty."""
    path = address.partition("?")[0]
    ours = f"{path}/".startswith(site_url("/desk/")) and "\\" not in path and "/." not in path
    return address if ours and address.isprintable() else ""


def is_from_another_site() -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site != "same-origin"
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2] != request.host
