"""Requests to an S3 server or a web server, and the words for their failures.

obstore's own messages are never passed on. They quote the server's answer, which may hold a key.
"""

import os
import re
import time
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import lru_cache, partial
from http.client import responses
from typing import TYPE_CHECKING, Any, TypeVar

from obstore.exceptions import AlreadyExistsError, BaseError, PreconditionError
from obstore.store import HTTPStore, S3Store

from studwise.errors import Place, refuse
from studwise.interrupts import call_blocking

if TYPE_CHECKING:
    from obstore.store import ClientConfig, RetryConfig

RETRY_SECONDS = 30.0
Store = S3Store | HTTPStore
_Result = TypeVar("_Result")
_KEYS = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
_CREDENTIAL_SOURCES = (
    "AWS_ACCESS_KEY_ID",
    "AWS_WEB_IDENTITY_TOKEN_FILE",
    "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
    "AWS_CONTAINER_CREDENTIALS_FULL_URI",
)
_ENDPOINTS = ("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT")
_SENT_SETTINGS = (
    "AWS_ACCESS_KEY_ID",
    "AWS_SESSION_TOKEN",
    "AWS_REGION",
    "AWS_DEFAULT_REGION",
)
_REFUSED_LOGIN = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken")


class ConditionFailedError(OSError):
    """A conditional write found another file than it expected."""


class RejectedError(OSError):
    """The server works, but cannot serve this form of request."""


class Connection:
    """``root`` is a bucket's address, or a folder's on the web. Each process reads its own keys."""

    def __init__(self, root: str) -> None:
        self.root = root
        self._outage: tuple[float, str] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Connection, (self.root,)

    def request(self, call: Callable[[Store], _Result]) -> _Result:
        """Raises ``FileNotFoundError`` for an absent file, and ``InputError`` for a wrong login."""
        # A run that stops tidies up. Each of those requests would be retried for as long again.
        if self._outage and time.monotonic() - self._outage[0] < RETRY_SECONDS / 10:
            raise ConnectionError(self._outage[1])
        settings = frozenset(item for item in os.environ.items() if item[0].startswith("AWS_"))
        store = _store(self.root, settings, os.getpid())
        try:
            return call_blocking(partial(call, store), self._give_up)
        except (BaseError, OSError, ValueError) as error:
            failure = _explained(error, self.root)
        if isinstance(failure, ConnectionError):
            self._outage = time.monotonic(), str(failure)
        # Raised outside the handler, so that obstore's error is not attached to it.
        raise failure

    def _give_up(self) -> None:
        """The request may still arrive. So the lease is not released, and ends with its term."""
        self._outage = time.monotonic(), f"{self.root}: a request was given up after Ctrl-C"


def check_credentials(root: str, settings: Mapping[str, str]) -> None:
    """Without credentials, obstore asks the metadata service, even if the user forbids that."""
    if settings.get("AWS_SKIP_SIGNATURE", "").lower() in ("1", "true", "on", "yes", "y"):
        return
    if bool(settings.get("AWS_ACCESS_KEY_ID")) != bool(settings.get("AWS_SECRET_ACCESS_KEY")):
        raise refuse("just one of the two keys is set", f"set {_KEYS}", place=Place(root))
    forbidden = settings.get("AWS_EC2_METADATA_DISABLED", "").lower() == "true"
    if forbidden and not any(settings.get(name) for name in _CREDENTIAL_SOURCES):
        raise _no_credentials(root)


def _no_credentials(root: str) -> Exception:
    fix = f"set {_KEYS}, or AWS_SKIP_SIGNATURE=true for a public bucket. ~/.aws is not read"
    return refuse("no credentials were found", fix, place=Place(root))


@lru_cache(maxsize=8)
def _store(root: str, settings: frozenset[tuple[str, str]], process: int) -> Store:
    """It keeps its connections open. Other settings, or a forked process, need a new one."""
    # obstore's default of 10 retries is used up within seconds, before a server has restarted.
    retries: RetryConfig = {
        "max_retries": 1000,
        "retry_timeout": timedelta(seconds=RETRY_SECONDS),
        "backoff": {
            "init_backoff": timedelta(seconds=RETRY_SECONDS / 300),
            "max_backoff": timedelta(seconds=RETRY_SECONDS / 6),
        },
    }
    # The default gives a whole request 30 s, which is too little for a large file.
    options: ClientConfig = {"timeout": "1day", "read_timeout": "60s", "allow_http": True}
    if root.startswith("s3://"):
        check_credentials(root, dict(settings))
        _check_settings(root, dict(settings))
    try:
        if root.startswith("s3://"):
            return S3Store(root.removeprefix("s3://"), client_options=options, retry_config=retries)
        return HTTPStore(root, client_options=options, retry_config=retries)
    except (BaseError, ValueError):
        pass
    fix = "check the address, and for s3:// the variables that start with AWS_"
    raise refuse("the address or a setting is not valid", fix, place=Place(root))


def _check_settings(root: str, settings: Mapping[str, str]) -> None:
    """obstore crashes on these mistakes."""
    for name, value in settings.items():
        if name in _SENT_SETTINGS and not re.fullmatch(r"[!-~]*", value):
            cause = f"{name} holds a space, a line end or another character that it cannot have"
            raise refuse(cause, "set it again", place=Place(root))
        if name in _ENDPOINTS:
            endpoint = re.fullmatch(
                r"https?://(?:[\w.-]+|\[[\w:]+\])(?::(\d+))?(/[\w./-]*)?", value
            )
            if not endpoint or int(endpoint[1] or 0) >= 2**16:
                fix = "write https://host or https://host:port, without a password"
                raise refuse(f"{name} is not the address of a server", fix, place=Place(root))


def _explained(error: Exception, root: str) -> Exception:
    text = str(error).partition("\n\nDebug source")[0]
    status = int(match[1]) if (match := re.search(r"status code: (\d{3})", text)) else None
    code = match[1] if (match := re.search(r"<Code>([A-Za-z]{1,40})</Code>", text)) else None
    # A public bucket that may not be listed answers 403 for an absent file.
    if status == 403 and not root.startswith("s3://"):
        return FileNotFoundError(f"{root}: a file is missing, or not public")
    if refusal := _refusal(text, status, code, root):
        return refusal
    if isinstance(error, AlreadyExistsError | PreconditionError):
        return ConditionFailedError(f"{root}: another run changed a file")
    if isinstance(error, FileNotFoundError):
        return FileNotFoundError(f"{root}: a file is missing")
    if isinstance(error, OSError) and error.errno:
        return error
    if isinstance(error, ValueError):
        return OSError(f"{root}: a file has a name that the server cannot hold")
    if "Range request not supported" in text:
        return RejectedError(f"{root}: the server cannot send a part of a file")
    if status:
        answer = f"{root}: the server answered {status} {code or responses.get(status, '')}".strip()
        if status == 501 or (status < 500 and status not in (408, 429)):
            return RejectedError(answer)
    elif "certificate" in str(error).lower():
        answer = f"{root}: the server's certificate is not trusted"
    elif "HTTP error" in text:
        answer = f"{root}: the server cannot be reached, or does not answer"
    else:
        return OSError(f"{root}: the server's answer is not valid")
    if match := re.search(r"after (\d+) retries", text):
        answer += f", also after {match[1]} retries"
    return ConnectionError(f"{answer}. Run the same command again when the server works")


def _refusal(text: str, status: int | None, code: str | None, root: str) -> Exception | None:
    """The error for a failure that the user can mend."""
    if "/latest/api/token" in text:
        return _no_credentials(root)
    if code == "NoSuchBucket":
        cause, fix = "there is no such bucket", "create it, or check its name and AWS_ENDPOINT_URL"
    elif code in _REFUSED_LOGIN:
        cause = f"the server refused the login ({code})"
        fix = f"check {_KEYS}, and AWS_SESSION_TOKEN if you use it"
    elif code == "RequestTimeTooSkewed":
        cause, fix = "this machine's clock differs too much from the server's", "set the clock"
    elif code == "AuthorizationHeaderMalformed" or "incorrectly configured region" in text:
        cause, fix = "the bucket is in another region", "set AWS_REGION"
    elif status in (401, 403):
        cause = f"the server denied access ({code or status})"
        if root.startswith("s3://"):
            fix = "check the keys. A run needs the rights to list, read, write and delete"
        else:
            fix = "check the address. The folder must be public"
    else:
        return None
    return refuse(cause, fix, place=Place(root))
