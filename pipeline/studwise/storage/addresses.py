"""Turns a user's path or address into a folder."""

import os

from studwise.disk import user_path
from studwise.storage.folder import Folder
from studwise.storage.local import LocalFolder


def open_folder(name: str | os.PathLike[str]) -> Folder:
    """It reads and writes nothing yet."""
    return LocalFolder(user_path(name))
