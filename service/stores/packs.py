"""The region packs that this installation knows by name."""

import re
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from threading import Lock

from data.errors import Missing
from data.packs.observed import OBSERVED_FILE
from data.packs.pack import ABOUT_FILE, BUILT_IN, FACTORS_FILE, Pack, load_pack, read_json
from model.errors import InputError
from service.config import Config
from service.presentation.opening import suits_study
from service.stores.storage import changing
from service.stores.uploads import folder_name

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
        """The names of the packs that everyone may use, in order. Users' own are never listed."""
        return sorted({*self._folders(), *self._loaded})

    def _unknown(self, name: str) -> InputError:
        known = ", ".join(self.names())
        return InputError(f"there is no pack called {name!r} here, only: {known}", "pack")

    def has_counts(self, name: str) -> bool:
        """Whether the named pack comes with observed counts. It is not loaded to find out."""
        loaded = self._loaded.get(name)
        folder = loaded.folder if loaded else self._own_folder(name) or self._folders().get(name)
        return folder is not None and (folder / OBSERVED_FILE).exists()

    def has_factors(self, name: str) -> bool:
        """Whether a listed pack has regional factors for the study. It is not loaded to find out."""
        if loaded := self._loaded.get(name):
            return suits_study(loaded)
        return (self._folders()[name] / FACTORS_FILE).exists()

    def folder_of(self, owner: str) -> Path:
        """The folder that holds this owner's packs."""
        return self._own / folder_name(owner)

    def of(self, owner: str) -> dict[str, str]:
        """The titles of that owner's packs, by name."""
        titles = {}
        for file in sorted(self.folder_of(owner).glob(f"[!.]*/{ABOUT_FILE}")):
            title = file.parent.name  # A damaged pack is still listed, so that it can be deleted.
            with suppress(InputError, KeyError):
                title = str(read_json(file)["title"])
            if file.exists():
                titles[file.parent.name] = title
        return titles

    def delete(self, owner: str, name: str) -> None:
        """Delete one of the owner's packs in one step, so that nobody opens half of it."""
        gone = self.folder_of(owner) / f".deleted-{secrets.token_hex(8)}"
        with changing(self._own):
            if name not in self.of(owner):
                raise Missing("That pack is not one of yours")
            (self.folder_of(owner) / name).rename(gone)
        shutil.rmtree(gone, ignore_errors=True)

    def _own_folder(self, name: str) -> Path | None:
        files = self._own.glob(f"*/{name}/{ABOUT_FILE}") if _OWN_NAME.fullmatch(name) else ()
        return next((file.parent for file in files), None)

    def _load_own(self, folder: Path) -> Pack:
        """A pack that was deleted meanwhile may have loaded without its optional files."""
        try:
            return load_pack(folder)
        finally:
            if not folder.exists():
                raise self._unknown(folder.name)

    def named(self, name: object) -> Pack:
        """The pack that a request names, or the default pack if it names none."""
        return self.get(str(name)) if name else self.default

    def get(self, name: str) -> Pack:
        """The pack of that name, loaded on first use. Only a name that was made here joins a path."""
        with self._lock:
            if own := self._own_folder(name):
                self._opened[name] = (
                    self._opened.pop(name) if name in self._opened else self._load_own(own)
                )
                if len(self._opened) > _OWN_KEPT_OPEN:
                    del self._opened[next(iter(self._opened))]
                return self._opened[name]
            if name not in self._loaded:
                if (folder := self._folders().get(name)) is None:
                    raise self._unknown(name)
                self._loaded[name] = load_pack(folder)
            return self._loaded[name]
