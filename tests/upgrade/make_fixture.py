"""Make release.tar.xz. This needs the history; the tests that read the archive do not."""

import ast
import json
import subprocess
import sys
import tarfile
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from benchmarks.release import checked_out
from tests.support.sites import Site
from tests.upgrade.records import FIXTURE, listed

APPS = ("core", "plans", "calibration", "acceptance", "qa_site")


def public_names(root):
    """Per module, what it defines: None for a class or a constant, the arguments of a function."""
    modules = {}
    for path in sorted(path for app in APPS for path in (root / app).rglob("*.py")):
        parts = [p for p in path.relative_to(root).with_suffix("").parts if p != "__init__"]
        if not {"migrations", "__main__", "wsgi"} & set(parts):
            names = dict(_definitions(ast.parse(path.read_text("utf-8"))))
            modules[".".join(parts)] = {n: v for n, v in names.items() if not n.startswith("_")}
    return modules


def _definitions(module):
    for node in module.body:
        if isinstance(node, ast.FunctionDef):
            groups = node.args.args, node.args.kwonlyargs
            yield node.name, [[argument.arg for argument in group] for group in groups]
        elif isinstance(node, ast.ClassDef):
            yield node.name, None
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                if getattr(target, "id", "") == "__all__":
                    yield from dict.fromkeys(ast.literal_eval(node.value)).items()
                elif isinstance(target, ast.Name) and target.id != "logger":
                    yield target.id, None


def answers(site, schema):
    """Every collection of the API, and every journal."""
    paths = [path for path in schema["paths"] if f"{path}{{id}}/" in schema["paths"]]
    found = {path: listed(site, path) for path in paths}
    for campaign in found["/api/v1/campaigns/"]:
        path = f"/api/v1/campaigns/{campaign['id']}/entries/"
        found[path] = listed(site, path)
    return found


def pack(made):
    """The backup's members go in uncompressed, so that xz finds the PDFs that it holds twice."""
    with ZipFile(made / "backup.zip") as backup:
        members = {name: backup.read(name) for name in backup.namelist()}
    with ZipFile(made / "backup.zip", "w") as backup:
        for name, content in members.items():
            backup.writestr(name, content)
    (made / "data/broker.sqlite3").unlink(missing_ok=True)
    with tarfile.open(FIXTURE, "w:xz", preset=8) as archive:
        for name in ("facts.json", "data", "backup.zip", "evidence.zip"):
            archive.add(made / name, name)


def main():
    with checked_out() as release, TemporaryDirectory() as scratch:
        made = Path(scratch)
        with Site(made, root=release, PROOFHOUSE_TIME_ZONE="UTC") as site:
            site.manage("migrate")
            plant = [sys.executable, "-P", Path(__file__).with_name("release_plant.py")]
            environment = site.environment | {"PYTHONPATH": str(release)}
            subprocess.run(plant, env=environment, cwd=release, check=True)
            site.add_user()
            site.environment["PROOFHOUSE_JOB_SILENCE_SECONDS"] = "86400"  # no periodic jobs
            site.serve("--workers=0")
            schema = json.loads(site.manage("spectacular", "--format=openapi-json").stdout)
            facts = {"token": site.token, "schema": schema, "answers": answers(site, schema)}
            protocols = [row["id"] for row in facts["answers"]["/api/v1/protocols/"]]
            facts["pdfs"] = {
                number: sha256(site.ok(f"protocols/{number}/pdf/")).hexdigest()
                for number in protocols
            }
            (made / "evidence.zip").write_bytes(site.ok(f"protocols/{protocols[0]}/evidence/"))
            facts["head"] = site.manage("verify_records").stdout.split()[-1]
            site.manage("backup", made / "backup.zip")
        facts["names"] = public_names(release)
        (made / "facts.json").write_text(json.dumps(facts))
        pack(made)


if __name__ == "__main__":
    main()
