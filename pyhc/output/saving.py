"""Writes a file whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path


def save(file: str | os.PathLike[str], content: bytes) -> None:
    """Put ``content`` in ``file``. If that fails, the file is left as it was."""
    check_writable(file)
    if _is_stream(file):
        with open(file, "ab") as stream:
            stream.write(content)
        return
    target = Path(os.path.realpath(file))  # a link stays a link
    draft = target.with_name(f".pyhc-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(file)) from None
    finally:
        draft.unlink(missing_ok=True)


def check_writable(file: str | os.PathLike[str]) -> None:
    """Raise the error that `save` is bound to meet, so that a caller can ask before long work."""
    if _is_stream(file):
        return
    target = Path(os.path.realpath(file))
    if target.is_dir():
        cause = errno.EISDIR
    elif not target.parent.is_dir():
        cause = errno.ENOENT
    elif not all(os.access(each, os.W_OK) for each in (target.parent, target) if each.exists()):
        cause = errno.EACCES
    else:
        return
    raise OSError(cause, os.strerror(cause), os.fspath(file))


def _is_stream(file: str | os.PathLike[str]) -> bool:
    """Whether it is a pipe, a device or our own output, which must be written to and not replaced."""
    with suppress(OSError):
        facts = os.stat(file)
        if not (stat.S_ISREG(facts.st_mode) or stat.S_ISDIR(facts.st_mode)):
            return True
        return any(os.path.samestat(facts, os.fstat(descriptor)) for descriptor in (1, 2))
    return False
