"""The region packs that this installation knows by name."""

import re
import shutil
from pathlib import Path
from threading import Lock

from data.observed import OBSERVED_FILE
from data.pack import ABOUT_FILE, BUILT_IN, Pack, load_pack, read_json
from model.errors import InputError, Missing
from service.config import Config
from service.storage import storing
from service.uploads import folder_name

_OWN_NAME = re.compile(r"[a-z0-9-]+-[0-9a-f]{24}")
_OWN_KEPT_OPEN = 6


class Packs:
    """The built-in pack, those in the data folder, and the one that `--pack` chose.

    A later one of these hides an earlier one of the same name.
    """

    def __init__(self, config: Config) -> None:
        self._installed = config.data_dir / "packs"
        self._own = config.data_dir / "own-packs"
        self._opened: dict[str, Pack] = {}  # The last few of users' own, which are never listed
        self._loaded: dict[str, Pack] = {}
        self._lock = Lock()
        self.default = self._choose(config.pack or BUILT_IN.name)

    def _choose(self, name_or_folder: str) -> Pack:
        if name_or_folder in self._folders() or self._own_folder(name_or_folder):
            return self.get(name_or_folder)
        folder = Path(name_or_folder).expanduser()
        if folder.name == name_or_folder and not folder.is_dir():
            raise self._unknown(name_or_folder)
        pack = load_pack(folder)
        self._loaded[pack.name] = pack
        return pack

    def _folders(self) -> dict[str, Path]:
        installed = sorted(self._installed.glob("*/regions.csv"))
        return {BUILT_IN.name: BUILT_IN} | {file.parent.name: file.parent for file in installed}

    def names(self) -> list[str]:
        return sorted({*self._folders(), *self._loaded})

    def _unknown(self, name: str) -> InputError:
        known = ", ".join(self.names())
        return InputError(f"there is no pack called {name!r} here, only: {known}", "pack")

    def has_counts(self, name: str) -> bool:
        loaded = self._loaded.get(name)
        folder = loaded.folder if loaded else self._own_folder(name) or self._folders()[name]
        return (folder / OBSERVED_FILE).exists()

    def folder_of(self, owner: str) -> Path:
        return self._own / folder_name(owner)

    def of(self, owner: str) -> dict[str, str]:
        """The titles of that owner's packs, by name."""
        files = sorted(self.folder_of(owner).glob(f"*/{ABOUT_FILE}"))
        return {file.parent.name: str(read_json(file)["title"]) for file in files}

    def delete(self, owner: str, name: str) -> None:
        if name not in self.of(owner):
            raise Missing("That pack is not one of yours")
        with storing():
            shutil.rmtree(self.folder_of(owner) / name)

    def _own_folder(self, name: str) -> Path | None:
        return next(self._own.glob(f"*/{name}"), None) if _OWN_NAME.fullmatch(name) else None

    def named(self, name: object) -> Pack:
        """As a client names it. No name means the default."""
        return self.get(str(name)) if name else self.default

    def get(self, name: str) -> Pack:
        """The name is only looked up. It joins a path only if it is one that was made here."""
        with self._lock:
            if own := self._own_folder(name):
                self._opened[name] = (
                    self._opened.pop(name) if name in self._opened else load_pack(own)
                )
                if len(self._opened) > _OWN_KEPT_OPEN:
                    del self._opened[next(iter(self._opened))]
                return self._opened[name]
            if name not in self._loaded:
                if (folder := self._folders().get(name)) is None:
                    raise self._unknown(name)
                self._loaded[name] = load_pack(folder)
            return self._loaded[name]
