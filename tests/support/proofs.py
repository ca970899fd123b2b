"""Opens and alters proof files."""

import json
import zipfile


def members_of(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def head_of(file):
    return json.loads(members_of(file)["proof.json"])


def write_members(file, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return file


def altered(file, name, change):
    """A copy in which a function has changed the text of one member."""
    members = members_of(file)
    return write_members(file.with_name("altered.zip"), members | {name: change(members[name])})


def with_fields(file, **fields):
    return altered(file, "proof.json", lambda text: json.dumps(json.loads(text) | fields))
