"""Write files so that a failure leaves everything as it was."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def folder_made(folder: Path) -> Iterator[None]:
    """Make a folder. If the block fails, remove those that were made and are empty."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield
    except BaseException:
        for each in missing:
            with contextlib.suppress(OSError):
                each.rmdir()
        raise


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Give an empty folder to write in.

    Once the block has ended well, its files move to `folder`.
    """
    with folder_made(folder):
        stage = Path(tempfile.mkdtemp(prefix=".cecbench-", dir=folder))
        try:
            yield stage
            moves = {p: folder / p.relative_to(stage) for p in stage.rglob("*") if p.is_file()}
            for target in moves.values():
                above = (each for each in target.parents if each.exists())
                if target.is_dir() or not next(above).is_dir():
                    raise FileExistsError(f"cannot write {target}: a file or folder is in the way")
            for written, target in moves.items():
                target.parent.mkdir(parents=True, exist_ok=True)
                if target.parent.stat().st_dev == stage.stat().st_dev:
                    written.replace(target)
                else:  # a folder within is a link to another disk
                    shutil.move(written, target)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
