"""The manual against the code: what it names exists, and what exists is named in it."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer
import yaml

from benchmarks.pictures import FOLDER, PICTURES
from model.health.pathogens import PATHOGENS
from model.regional.outputs.outcomes import OUTCOMES
from model.regional.policy.designs import LEVER_NAMES
from model.scenario import Scenario
from model.scenario.levers import Lever
from model.scenario.presets import ALL_PRESETS
from service.config import Config
from service.http.openapi import description
from wavebreak.cli import cli

ROOT = Path(__file__).parents[1]
PACKAGES = "benchmarks", "components", "data", "model", "service", "wavebreak"
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md")))
}
SOURCES = {
    path: path.read_text("utf-8") for name in PACKAGES for path in (ROOT / name).rglob("*.py")
}
FENCED = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES)


def section(page, heading):
    return PAGES[f"docs/{page}"].split(f"\n## {heading}\n")[1].split("\n## ")[0]


def spans(text):
    """What is set as code within a line."""
    return {" ".join(each.split()) for each in re.findall(r"`([^`]+)`", FENCED.sub("", text))}


def row_names(text):
    """What is set as code in the first column of a table."""
    return spans(" ".join(re.findall(r"^\| (.*?) \|", text, re.MULTILINE)))


def shell_lines(text):
    blocks = (code for language, code in FENCED.findall(text) if language == "sh")
    lines = (line for code in blocks for line in code.replace("\\\n", " ").splitlines())
    return {" ".join(line.partition(" #")[0].split()) for line in lines} - {""}


def commands_under(command, path=()):
    """The flags of each command, by its words after `wavebreak`."""
    flags = {flag for each in command.params for flag in (*each.opts, *each.secondary_opts)}
    found = {path: flags | {"--help"}}
    for name, child in getattr(command, "commands", {}).items():
        found |= commands_under(child, (*path, name))
    return found


COMMANDS = commands_under(typer.main.get_command(cli))
GROUPS = {path[:-1] for path in COMMANDS}


@each_page
def test_every_source_path_named_exists(page):
    folders = "|".join((*PACKAGES, "assets", "docs", "tests", r"\.ci"))
    text = " ".join(spans(PAGES[page]) | shell_lines(PAGES[page]))
    paths = re.findall(rf"(?<![\w/.:$-])(?:{folders})/[\w./*-]*", text)
    assert not [path for path in paths if not any(ROOT.glob(path.rstrip("/.")))]
    modules = {path.name for path in (*SOURCES, *ROOT.glob("*.py"), *ROOT.glob("tests/**/*.py"))}
    named = {each for each in spans(PAGES[page]) if re.fullmatch(r"\w+\.py", each)}
    assert named - {"model.py", "data.py", "service.py"} <= modules  # Those are a user's own.


@each_page
def test_every_command_named_exists_and_takes_its_flags(page):
    for line in spans(PAGES[page]) | shell_lines(PAGES[page]):
        words = re.sub(r"^(\w+=\S+ )*(\.venv/bin/)?", "", line).split()
        if words[0] == "make" and len(words) > 1:
            assert f"\n{words[1]}:" in (ROOT / "Makefile").read_text("utf-8"), line
        if words[0] == "wavebreak":
            words.pop(0)
        elif (words[0],) not in COMMANDS or "--" not in line:
            continue
        path = ()
        while path in GROUPS and words and not words[0].startswith("-"):
            path += (words.pop(0),)
            assert path in COMMANDS, line
        assert set(re.findall(r"--[\w-]+", " ".join(words))) <= COMMANDS[path], line


@each_page
def test_every_flag_and_variable_named_alone_exists(page):
    flags = {each.split()[0] for each in spans(PAGES[page]) if each.startswith("--")}
    assert flags <= set().union(*COMMANDS.values())
    settings = {f"WAVEBREAK_{name.upper()}" for name in Config.model_fields}
    for variable in set(re.findall(r"WAVEBREAK_[A-Z_]+", PAGES[page])) - settings:
        assert any(f'"{variable}"' in source for source in SOURCES.values()), variable


def test_every_command_and_setting_is_documented():
    listed = [
        each.removeprefix("wavebreak ") for each in row_names(section("usage.md", "Commands"))
    ]
    assert {tuple(re.findall(r"[a-z][a-z-]+", each.split("--")[0])) for each in listed} == (
        COMMANDS.keys() - GROUPS
    )
    for name in Config.model_fields:
        assert f"`WAVEBREAK_{name.upper()}" in section("operations.md", "Settings")


def test_the_tables_of_levers_and_outcomes_are_the_declared_ones():
    assert row_names(section("model.md", "Levers")) == set(Lever.declared)
    assert row_names(section("model.md", "Outcomes")) == {each.key for each in OUTCOMES if each.key}
    assert set(LEVER_NAMES) <= spans(section("optimise.md", "Best policy for my limits"))


def test_every_field_of_a_scenario_is_documented():
    schema = Scenario.model_json_schema()
    parts = {name: set(part.get("properties", ())) for name, part in schema["$defs"].items()}
    tabled = set(schema["properties"]) | parts.pop("Phase") | parts.pop("Trigger")
    scenarios = section("usage.md", "Scenarios")
    assert row_names(scenarios) == tabled
    others = section("new-outbreak.md", "Fields") + section("optimise.md", "Mobility in a plan")
    named = set(re.findall(r"\w+", " ".join(spans(scenarios + others))))
    assert set().union(*parts.values()) <= named


def test_every_preset_is_documented():
    tables = PAGES["docs/validation.md"] + PAGES["docs/fitted.md"]
    assert row_names(tables + section("new-outbreak.md", "Ready policies")) == set(ALL_PRESETS)
    table = section("diseases.md", "Presets")
    assert row_names(table) == set(PATHOGENS)
    for name, each in PATHOGENS.items():
        periods = f"{each.latent_days:g} | {each.infectious_days:g}"
        symptoms = f"{100 * each.asymptomatic:g}% | {100 * each.before_symptoms:g}%"
        immune = ", ".join(f"{100 * share:g}%" for share in each.immune if share) or "None"
        risk = f"{100 * each.death_risk[-1]:g}%"
        assert f"| `{name}` | {each.r0:g} | {periods} | {symptoms} | {immune} | {risk} |" in table


def test_the_table_of_routes_is_the_apis():
    routes = {
        f"{method.upper()} {re.sub(r'{[a-z_]+}', '*', path)}"
        for path, methods in description()["paths"].items()
        for method in methods
    }
    listed = row_names(section("usage.md", "HTTP API"))
    assert {re.sub(r"/[A-Z]+\b", "/*", each) for each in listed} == routes


def warning_codes(source):
    """A warning is `Caution(code, text)`, a dict with a `code`, or a pair in a `…warnings` function."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name("Caution"), args=[ast.Constant(code), _]):
                yield code
            case ast.Dict(keys=[ast.Constant("code"), ast.Constant("text")]):
                yield from (
                    each.value for each in node.values[:1] if isinstance(each, ast.Constant)
                )
            case ast.FunctionDef(name=name) if name.endswith("warnings"):
                for inner in ast.walk(node):
                    match inner:
                        case ast.Tuple(elts=[ast.Constant(str(code)), _]) if "_" in code:
                            yield code


def test_the_tables_of_warnings_have_every_code_and_no_other():
    sources = (source for source in SOURCES.values() if re.search("Caution|warnings", source))
    listed = row_names(
        "".join(section(f"{p}.md", "Warnings") for p in ("warnings", "national", "outlook"))
    )
    found = {code for source in sources for code in warning_codes(source)}
    assert listed <= found <= listed | spans(PAGES["docs/python.md"])


def test_every_work_cited_is_in_the_bibliography():
    bibliography = PAGES["docs/bibliography.md"]
    listed = set(re.findall(r"^- \*\*(\w+)[^*]*\((\d{4})\)", bibliography, re.MULTILINE))
    name, year = r"[A-Z][A-Za-z]+", r"(?:19|20)\d\d"
    citation = re.compile(
        rf"({name})(?:(?: et al\.|, {name} and {name}) \(?|(?: and {name})? \((?={year}[),]))({year})\b"
    )
    texts = *PAGES.values(), *SOURCES.values(), (ROOT / "LICENSE").read_text("utf-8")
    others = (" ".join(text.split()) for text in texts if text is not bibliography)
    cited = {each for text in others for each in citation.findall(text)}
    assert ("Cont", "2020") in cited
    assert cited <= listed


def test_the_pictures_that_are_made_are_those_that_are_shown_and_each_is_described():
    shown = [
        (alt, (ROOT / page).parent / path)
        for page, text in PAGES.items()
        for alt, path in re.findall(r"!\[(.*?)\]\((.*?\.png)\)", text)
    ]
    made = {FOLDER / f"{name}.png" for name in PICTURES}
    assert {path for _, path in shown} == made == set(ROOT.glob("docs/**/*.png"))
    assert all(len(alt.split()) > 5 and path.stat().st_size < 200_000 for alt, path in shown)


def test_the_readme_lists_every_page():
    assert not [
        page for page in PAGES.keys() - {"README.md"} if f"]({page})" not in PAGES["README.md"]
    ]


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])


def build_site(config, site):
    command = "mkdocs", "build", "--strict", "--quiet", "-f", config, "-d", site
    return subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)


def test_the_site_builds_and_its_pages_fetch_nothing_from_other_sites(tmp_path):
    built = build_site(ROOT / "mkdocs.yml", tmp_path)
    assert built.returncode == 0, built.stderr
    assert 'href="usage.html"' in (tmp_path / "index.html").read_text("utf-8")
    for page in tmp_path.glob("*.html"):
        assert not re.findall(r'<(?!a )[^>]*(?:src|href)="(?:https?:)?//', page.read_text("utf-8"))


def test_a_quiet_build_still_fails_on_a_broken_link_or_anchor_or_a_page_left_out(tmp_path):
    (docs := tmp_path / "docs").mkdir()
    (docs / "stray.md").write_text("# Stray\n[a](absent.md) [b](stray.md#nowhere)")
    config = yaml.safe_load((ROOT / "mkdocs.yml").read_text("utf-8"))
    config |= {"hooks": [str(ROOT / each) for each in config["hooks"]], "nav": ["index.md"]}
    (tmp_path / "mkdocs.yml").write_text(yaml.safe_dump(config))
    built = build_site(tmp_path / "mkdocs.yml", tmp_path / "site")
    assert built.returncode == 1
    assert all(fault in built.stderr for fault in ("absent.md", "#nowhere", "- stray.md"))
