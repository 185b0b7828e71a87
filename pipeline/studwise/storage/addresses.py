"""Turns a user's path or address into a folder.

No message here repeats an address that it refuses: any part of it may be a password.
"""

import importlib.util
import os
import re
from urllib.parse import urlsplit

from studwise.disk import scheme_of, user_path
from studwise.errors import quoted, refuse
from studwise.storage.folder import Folder
from studwise.storage.local import LocalFolder


def open_folder(name: str | os.PathLike[str]) -> Folder:
    """It reads and writes nothing yet."""
    if (scheme := scheme_of(name)) in ("", "file"):
        return LocalFolder(user_path(name))
    if scheme not in ("s3", "http", "https"):
        fix = "use a path, or an address that starts with s3://, https://, http:// or file://"
        raise refuse(f"the address has the unknown scheme {quoted(scheme)}", fix)
    # A Path turns s3://bucket into s3:/bucket, or on Windows into s3:\bucket.
    rest = re.sub("^//?", "", os.fspath(name).strip().partition(":")[2].replace("\\", "/"))
    host, _, path = rest.partition("/")
    _check_no_credentials(scheme, host, rest)
    parts = [part for part in path.split("/") if part]
    if {".", ".."} & set(parts) or not rest.isprintable():
        cause = "the address has a part . or .., or a character that cannot be printed"
        raise refuse(cause, "write the address in full")
    if scheme == "s3" and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]*", host):
        fix = "write s3://bucket/prefix, and give a server of your own in AWS_ENDPOINT_URL"
        raise refuse("the address has no valid name of a bucket", fix)
    if scheme != "s3" and not _is_host(host):
        raise refuse("the address has no valid host and port", f"write {scheme}://host/folder")
    if not importlib.util.find_spec("obstore"):
        raise refuse(f"{scheme}:// needs the package obstore", "pip install 'studwise[cloud]'")
    from studwise.storage.objects import S3Folder, WebFolder

    if scheme == "s3":
        return S3Folder.at(f"s3://{host}", "/".join(parts))
    return WebFolder.at("/".join([f"{scheme}://{host}", *parts]), "")


def _check_no_credentials(scheme: str, host: str, rest: str) -> None:
    if scheme == "s3":
        fix = "give the keys in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
    else:
        fix = "use a public address or s3://, or download the folder"
    # A password may hold a slash, which ends the host early.
    if "@" in host or (":" in host and "@" in rest):
        raise refuse("an address must not hold a user's name or a password", fix)
    if "?" in rest or "#" in rest:
        raise refuse("an address must not hold ? or #, as a signed link does", f"remove it; {fix}")


def _is_host(host: str) -> bool:
    try:
        parsed = urlsplit(f"//{host}")
        return bool(re.fullmatch(r"[\w.:-]+", parsed.hostname or "")) and parsed.port != 0
    except ValueError:
        return False
