"""What every route shares: reading a body, knowing the browser, and refusing in JSON."""

import logging
import re
import secrets
from typing import Any

from flask import Response, abort, g, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from data.errors import Busy, Missing, StorageError, TooLarge, WorkerError
from model.errors import InputError
from service.presentation.links import parse_json

MAX_BODY_BYTES = 2_000_000
_OWNER_COOKIE = "wavebreak-owner"
_LONGEST_COOKIE_SECONDS = 400 * 24 * 3600
_STATUS = {Missing: 404, TooLarge: 413, Busy: 429, StorageError: 507}


def raw_body(most_bytes: int) -> bytes:
    """The request's body. Raises `TooLarge` past `most_bytes`, even if no length was stated."""
    request.max_content_length = most_bytes + 1  # A stream of no stated length is cut off here.
    try:
        if len(body := request.get_data()) <= most_bytes:
            return body
    except RequestEntityTooLarge:
        pass
    raise TooLarge(f"This is larger than the limit of {most_bytes / 1e6:.0f} MB")


def json_body() -> Any:
    """The request's body, parsed as JSON, within the usual limit on its size."""
    return parse_json(raw_body(MAX_BODY_BYTES), "the body")


def owner() -> str:
    """A secret that stands for this browser. It is all the sign-in there is."""
    if "owner" not in g:
        if request.headers.get("Sec-Fetch-Site") == "cross-site":
            abort(403, "Another site cannot use your files")  # Its reply would replace the cookie.
        given = request.cookies.get(_OWNER_COOKIE, "")
        g.owner = given if re.fullmatch(r"[0-9a-f]{32}", given) else secrets.token_hex(16)
    secret: str = g.owner
    return secret


def viewer() -> str:
    """`owner`, for a request that only reads. A browser that has no secret is not given one.

    A slow answer would otherwise replace the secret under which a file was uploaded meanwhile.
    """
    return owner() if _OWNER_COOKIE in request.cookies else secrets.token_hex(16)


def remember_owner(response: Response) -> Response:
    """Set the owner's cookie on a response to a request that used it, and forbid caching."""
    if "owner" in g:
        response.set_cookie(
            _OWNER_COOKIE,
            g.owner,
            _LONGEST_COOKIE_SECONDS,
            secure=request.is_secure,
            httponly=True,
            samesite="Lax",
        )
        response.cache_control.no_store = True
    return response


def refusal(error: Exception) -> ResponseReturnValue:
    """The JSON body and HTTP status for an error. An unforeseen one is logged, and never shown."""
    if isinstance(error, InputError):
        # A field of the request that names what is not here is bad input, not a bad address.
        status = 422 if error.field and request.method == "POST" else _STATUS.get(type(error), 422)
        return {"error": str(error), "field": error.field}, status
    if isinstance(error, WorkerError):
        return {"error": str(error)}, _STATUS.get(type(error), 503), {"Retry-After": "5"}
    if isinstance(error, HTTPException):
        return {"error": error.description}, error.code or 500
    logging.getLogger(__name__).exception("No answer for %s", request.path)
    return {"error": "Something went wrong on the server. Its log has the details."}, 500
