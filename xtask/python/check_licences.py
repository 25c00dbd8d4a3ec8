"""Shows that the feature `gsl`, and nothing else, brings in a licence that deny.toml refuses."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

GPL = {"GSL": "GPL-3.0+", "GSL-sys": "GPL-3.0+"}

# Each build's folder and features, and the crates that must be refused in it.
BUILDS: list[tuple[str, str, dict[str, str]]] = [
    ("crates/cli", "--no-default-features", {}),
    ("crates/python", "--all-features", {}),
    ("crates/r/rust", "--all-features", {}),
    ("crates/cli", "--no-default-features --features gsl", GPL),
    ("crates/cli", "--all-features", GPL),
]


def metadata(build: list[str]) -> str:
    """Cargo's graph of a build, with each dependency under its name in the manifest.

    Cargo gives the name of its library. cargo-deny 0.19.0 silently drops an optional dependency
    whose two names differ, as they do for GSL, whose library is `rgsl`.
    """
    command = ["cargo", "metadata", "--locked", "--format-version", "1", *build]
    graph = json.loads(subprocess.check_output(command))
    packages = {package["id"]: package for package in graph["packages"]}
    for node in graph["resolve"]["nodes"]:
        renames = {it["rename"] for it in packages[node["id"]]["dependencies"] if it["rename"]}
        for dependency in node["deps"]:
            if dependency["name"] not in {name.replace("-", "_") for name in renames}:
                dependency["name"] = packages[dependency["pkg"]]["name"].replace("-", "_")
    return json.dumps(graph)


def refused(build: list[str]) -> dict[str, str]:
    """The crates of a build that cargo-deny refuses, each with its licence."""
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "metadata.json")
        graph.write_text(metadata(build))
        check = ["check", "--config", "deny.toml", "--metadata-path", str(graph), "licenses"]
        command = ["xtask/tool", "cargo-deny", "0.19.0", "--format", "json", *build, *check]
        report = subprocess.run(command, stderr=subprocess.PIPE, text=True).stderr
    lines = [json.loads(line) for line in report.splitlines() if line.startswith("{")]
    if not any(line["type"] == "summary" for line in lines):
        sys.exit(f"cargo-deny did not finish:\n{report}")
    errors = [line["fields"] for line in lines if line["fields"].get("severity") == "error"]
    return {error["graphs"][0]["Krate"]["name"]: error["labels"][0]["span"] for error in errors}


def main() -> None:
    for folder, features, expected in BUILDS:
        found = refused(["--manifest-path", f"{folder}/Cargo.toml", *features.split()])
        print(f"{folder} {features}: refused {found}")
        if found != expected:
            sys.exit(f"expected {expected}")


if __name__ == "__main__":
    main()
