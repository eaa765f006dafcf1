#!/usr/bin/env python3
"""round_trip.py RIPTOOL CORPUS COPY [--like]

Copies the corpus's Dry and Egosoft folders, and replaces each MDL, ANI and XMF in the copy by what riptool makes of
its glTF. `conform --corpus COPY` then judges the written files by the cases of the originals.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MAGICS: tuple[bytes, ...] = (b"UMD", b"AMD", b"UAN", b"XUMF")


def models(folder: Path) -> list[Path]:
    """All but those that a case expects to be refused."""
    cases = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
    damaged = {folder / case["input"] for case in cases if case["kind"] == "refuse"}
    files = (file for file in sorted(folder.rglob("*")) if file.suffix.lower() in (".mdl", ".ani", ".xmf"))
    return [file for file in files if file not in damaged and file.read_bytes().startswith(MAGICS)]


def rewrite(riptool: str, original: Path, copy: Path, like: bool) -> str:
    """Gives the file's kind, or says why it failed."""
    copy.unlink()
    with tempfile.TemporaryDirectory() as scratch:
        glb = Path(scratch, original.stem + ".glb")
        there = [original, glb] + (["--no-anim"] if original.suffix.lower() == ".mdl" else [])
        # A model without a face is refused, unless it is to be like such a one.
        like = like or original.name == "NavMesh.mdl"
        back = [glb, copy, "--force"] + (["--like", original] if like else [])
        for words in (there, back):
            run = subprocess.run([riptool, "convert", *words], capture_output=True, text=True, check=False)
            if run.returncode:
                print(f"{original}: {run.stderr.strip()}", file=sys.stderr)
                return "failed"
    return original.suffix.lower()


def main() -> int:
    riptool, corpus, copy = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    files: list[Path] = []
    for family in ("dry", "egosoft"):
        shutil.rmtree(copy / family, ignore_errors=True)
        shutil.copytree(corpus / family, copy / family, copy_function=shutil.copyfile)
        for folder in (copy / family, *(path for path in (copy / family).rglob("*") if path.is_dir())):
            folder.chmod(0o755)
        files += models(corpus / family)

    def one(file: Path) -> str:
        return rewrite(riptool, file, copy / file.relative_to(corpus), "--like" in sys.argv)

    with ThreadPoolExecutor(2) as pool:
        counts = Counter(pool.map(one, files))
    print("written again:", ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items())))
    return 1 if counts["failed"] or not files else 0


if __name__ == "__main__":
    sys.exit(main())
