"""What systems, file servers and sync tools keep among people's files.

Names are matched whole, since a dotted name can be music, and so can "Recycler" and "Trash".
"""

import re

_NAMES = rb"""
    # Bins: desktops, Android, Windows, Synology, QNAP, Samba and Unraid, Buffalo, Nextcloud
    \.Trash(es|-.+)? | \.trashed-\d+-.* | \$RECYCLE\.BIN | S-1-5-21(-\d+)+ | \#recycle | @Recycle
    | \.recycle(\.bin|_bin)? | Network\ Recycle\ Bin(\ \d+)? | (?-i:trashbox) | files_trashbin
    # Snapshots: Synology, QNAP, NetApp, btrfs, Ceph, ZFS, Samba, Time Machine
    | \#snapshot | @sharesnap | @Recently-Snapshot | [.~]snapshots? | \.snap | \.zfs | @GMT-\d{4}.*
    | Backups\.backupdb | \.MobileBackups
    # Old versions and unfinished copies: Syncthing, Resilio, Dropbox, MEGA, Nextcloud, rsync
    | \.stversions | [.~]syncthing[.~].* | \.sync(Archive|Trash)? | \.dropbox\.cache | \.debris
    | files_versions | \.SynologyWorkingDirectory | \.Qsync | \.~tmp~ | \.rsync-partial
    | \.DocumentRevisions-V100 | \.git | \.hg | \.svn
    # Thumbnails, transcoded copies, resource forks and the like
    | \._.* | \.AppleDouble | __MACOSX | Network\ Trash\ Folder | \.TemporaryItems | @eaDir | @tmp
    | \.?@__thumb | \.@upload_cache | @Transcode | \.wdmc | \.Spotlight-V100 | \.fseventsd
    | System\ Volume\ Information | (?-i:lost\+found)
"""
_SYSTEM_FILE = re.compile(_NAMES, re.VERBOSE | re.IGNORECASE | re.DOTALL)


def is_system_file(name: bytes) -> bool:
    return _SYSTEM_FILE.fullmatch(name) is not None


def in_system_folder(relative: bytes) -> bool:
    """Whether a walk passes over this path, which has / between its names."""
    return any(map(is_system_file, relative.split(b"/")))
