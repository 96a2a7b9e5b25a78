"""The region packs that this installation knows by name."""

from pathlib import Path
from threading import Lock

from data.pack import BUILT_IN, Pack, load_pack
from model.errors import InputError
from service.config import Config


class Packs:
    """The built-in pack, those in the data folder, and the one that `--pack` chose.

    A later one of these hides an earlier one of the same name.
    """

    def __init__(self, config: Config) -> None:
        self._installed = config.data_dir / "packs"
        self._loaded: dict[str, Pack] = {}
        self._lock = Lock()
        self.default = self._choose(config.pack or BUILT_IN.name)

    def _choose(self, name_or_folder: str) -> Pack:
        if name_or_folder in self._folders():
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

    def named(self, name: object) -> Pack:
        """As a client names it. No name means the default."""
        return self.get(str(name)) if name else self.default

    def get(self, name: str) -> Pack:
        """The name is only ever looked up, and never becomes part of a path."""
        with self._lock:
            if name not in self._loaded:
                if (folder := self._folders().get(name)) is None:
                    raise self._unknown(name)
                self._loaded[name] = load_pack(folder)
            return self._loaded[name]
