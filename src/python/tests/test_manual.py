"""Runs the manual's examples, so that they cannot go stale."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

import hpcrel

NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"

# Other hardware or a better density may change a sampled figure by a few of its standard errors.
TOLERANCE = 0.05


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def shell(line, folder=None):
    environment = os.environ | {"PATH": f"{Path(os.environ['HPCREL_TOOL']).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["bash", "-o", "pipefail", "-c", line]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == (1 if line.endswith("# exit code 1") else 0), f"{line}\n{done.stdout}{done.stderr}"
    return done.stdout


def shows(printed, quoted):
    """Whether the quoted words were printed, however they were wrapped, with about the same numbers."""
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, " ".join(quoted.split()))))
    expected = pytest.approx([float(number) for number in re.findall(NUMBER, quoted)], rel=TOLERANCE, abs=0)
    found = re.finditer(pattern, " ".join(printed.split()))
    return any([float(number) for number in match.groups()] == expected for match in found)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_quotation_may_differ_only_a_little():
    assert shows("so Pf =\n  1.02e-7.", "Pf = 1e-7")
    assert not shows("Pf = 1.2e-7", "Pf = 1e-7") and not shows("beta = 1e-7", "Pf = 1e-7")


def test_the_tutorial(repository):
    printed, quotations = "", 0
    for language, text in blocks(repository / "docs/tutorial.md"):
        if language == "toml":
            with open(re.match(r"# (?:Add to )?(\S+)", text)[1], "a", encoding="utf-8") as file:
                file.write(text)
        elif language == "sh":
            printed = "".join(map(shell, text.splitlines()))
        elif language == "python":
            exec(text, {})
        else:
            for quoted in text.split("...\n"):
                assert shows(printed, quoted), f"The tutorial has\n{quoted}\nbut the tool prints\n{printed}"
                quotations += 1
    assert quotations > 10


def test_the_readme(repository):
    """scripts/try-packages builds its C#, and scripts/test is what runs this."""
    page = blocks(repository / "README.md")
    for line in [line for language, text in page if language == "sh" for line in text.splitlines()]:
        if line.startswith("dotnet run "):
            assert "RESULT: Pf" in shell(line.replace("dotnet run ", "dotnet run --no-build "), repository)
        elif line.startswith("scripts/"):
            assert os.access(repository / shlex.split(line)[0], os.X_OK)
        else:
            shell(line)

    assert hpcrel.verify(next(text for language, text in page if language == "toml"), report=False).status == "ok"
    exec(next(text for language, text in page if language == "python"), {})


def test_the_python_page(repository):
    names = {}
    for language, text in blocks(repository / "docs/python.md"):
        if language == "python":
            exec(text, names)
    assert names["result"].status == "ok"


def test_the_betas_of_other_programs(repository):
    names = {}
    exec(blocks(repository / "docs/coming-from.md")[0][1], names)
    assert names["result"].form.beta == pytest.approx(3.80015, abs=1e-5)  # OpenTURNS 1.20

    del names["model"]["correlation"][0]["kind"]
    assert hpcrel.run(names["model"], "form", report=False).beta == pytest.approx(3.81363, abs=2e-5)  # Pystra 1.6


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", re.sub(r"(?ms)^```.*?^```$", "", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", re.sub(r"]\(.*?\)", "", heading.lower())).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere(repository):
    broken = []
    for page in [*repository.glob("*.md"), *repository.glob("docs/**/*.md")]:
        for path, anchor in re.findall(r"]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_notices_name_every_bundled_package(repository):
    tool = Path(os.environ["HPCREL_TOOL"]).with_name("hpcrel.deps.json").read_text("utf-8")
    packages = re.findall(r'"([\w.]+)/[\d.]+": \{\s*"type": "package"', tool)
    notices = (repository / "src/HpcReliability.Cli/THIRD-PARTY-NOTICES.txt").read_text("utf-8")
    assert packages and [name for name in packages if name not in notices] == []
