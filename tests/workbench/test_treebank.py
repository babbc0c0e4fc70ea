"""The Treebank view, and that no decision is lost."""

import random
import resource
import shutil
import signal
import threading
from pathlib import Path

import pytest
from delphin import itsdb
from harness import HOSTILE, NLTK, Serve, Server, assert_text_stayed_text, copy, edit, press, settled
from playwright.sync_api import Error, Page, expect

ENGLISH = "grammars/english"
SENTENCES = ["Kim saw the dog in the park with a telescope", "Lee likes the cat in the park", HOSTILE]


@pytest.fixture
def profile(tmp_path: Path) -> Path:
    folder = tmp_path / "gold"
    folder.mkdir()
    (folder / "relations").write_text("item:\n  i-id :integer :key\n  i-input :string\n")
    (folder / "item").write_text("".join(f"{number}@{text}\n" for number, text in enumerate(SENTENCES, 1)))
    return folder


def stored(profile: Path) -> dict[str, list[itsdb.Row]]:
    """Every table, as PyDelphin reads it."""
    suite = itsdb.TestSuite(profile)
    return {name: list(suite[name]) for name in suite.schema}


def decisions(profile: Path) -> list[str]:
    rows = stored(profile).get("decision", [])
    return [
        f"{['yes', 'no'][row['d-state'] - 1]} {row['d-start']}-{row['d-end']}:{row['d-key']}" for row in rows
    ]


def files(profile: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in profile.iterdir() if file.stat().st_size > 0}


def answer(page: Page, button: str, discriminant: str) -> None:
    page.click(f"button[name={button}][value='{discriminant}']")
    settled(page)


def test_a_profile_is_treebanked(page: Page, serve: Serve, profile: Path) -> None:
    serve(ENGLISH, "--suite", profile).visit(page, "treebank")
    expect(page.locator("#open")).to_have_text("Need a person: 3")
    assert_text_stayed_text(page)
    press(page, "j")
    left = page.locator("#left")
    expect(left).to_have_text("5 readings")
    expect(page.locator("button[name=accept]")).to_be_disabled()
    expect(page.locator("button[name=no][value='1-10:verb-pp']")).to_have_text("no 2")

    answer(page, "no", "1-10:verb-pp")
    expect(left).to_have_text("2 readings")
    assert decisions(profile) == ["no 1-10:verb-pp"]
    press(page, "u")
    expect(left).to_have_text("5 readings")
    expect(page.locator(".standing")).to_have_text("unannotated")
    press(page, "s")
    assert decisions(profile) == ["yes 1-10:verb-pp"]

    for word in ["saw", "park"]:
        page.click(f"#words >> text={word}")
        settled(page)
    expect(page.locator("#words .chosen")).to_have_count(6)
    phrases = page.locator("#discriminants bdi").all_inner_texts()
    assert phrases[0] == "saw the dog in the park" and all(phrase in phrases[0] for phrase in phrases)
    answer(page, "yes", "1-7:head-complement")
    expect(left).to_have_text("1 reading")
    press(page, "a")
    expect(page.locator("#saved")).to_have_text("Item 1 is saved as accepted.")
    [result] = stored(profile)["result"]
    assert result["derivation"].count("noun-pp") == result["derivation"].count("verb-pp") == 1

    for number in [2, 3]:
        expect(page.locator("h1")).to_have_text(f"Item {number}")
        press(page, "r")
    expect(page.locator(".empty")).to_have_text("No item needs a person.")
    assert [row["t-active"] for row in stored(profile)["tree"]] == [1, 0, 0]


def test_an_nltk_grammar_is_treebanked(page: Page, serve: Serve, profile: Path) -> None:
    (profile / "item").write_text("1@כלב ראה חתולה ליד עץ\n")
    serve(NLTK, "--suite", profile).visit(page, "treebank", item=1)
    answer(page, "yes", "2-5:NP")
    press(page, "a")
    expect(page.locator("#saved")).to_have_text("Item 1 is saved as accepted.")
    assert decisions(profile) == ["yes 2-5:NP"]


def test_a_slip_on_an_accepted_item_is_undone(page: Page, serve: Serve, tmp_path: Path) -> None:
    profile = copy(f"{ENGLISH}/treebank", tmp_path)
    before = stored(profile)
    serve(ENGLISH, "--suite", profile).visit(page, "treebank", item=before["item"][0]["i-id"])
    expect(page.locator(".reading .badge")).to_have_text("stored tree")
    page.locator("button[name=forget]").first.click()
    expect(page.locator(".standing")).to_have_text("undecided")
    press(page, "u")
    expect(page.locator(".standing")).to_have_text("accepted")
    after = stored(profile)
    for table, rows in before.items():
        assert sorted(row.data for row in after[table]) == sorted(row.data for row in rows)


def test_after_an_edit_only_the_upset_items_are_visited(
    page: Page, serve: Serve, profile: Path, tmp_path: Path
) -> None:
    grammar = copy(ENGLISH, tmp_path)
    serve(grammar, "--suite", profile).visit(page, "treebank", item=1)
    answer(page, "yes", "3-10:noun-pp")
    press(page, "s")
    press(page, "a")
    answer(page, "yes", "1-7:verb-pp")
    press(page, "a")
    press(page, "r")
    expect(page.locator("#open")).to_have_text("Need a person: 0")
    before = files(profile)

    edit(grammar / "rules.tdl", "\nverb-pp ", "\nverb-adjunct ")
    expect(page.locator("#items td:not(:first-child)")).to_contain_text(["lost", "yes 1-7:verb-pp"])
    expect(page.locator("#open")).to_have_text("Need a person: 1")
    press(page, "j")
    expect(page.locator(".misfit")).to_contain_text("verb-pp")
    assert files(profile) == before
    answer(page, "yes", "1-7:verb-adjunct")
    press(page, "a")
    expect(page.locator("#open")).to_have_text("Need a person: 0")
    assert decisions(profile)[-1] == "yes 1-7:verb-adjunct"


def test_a_second_tab_overwrites_nothing(page: Page, serve: Serve, profile: Path) -> None:
    second = page.context.new_page()
    third = page.context.new_page()
    server = serve(ENGLISH, "--suite", profile)
    server.visit(page, "treebank", item=1)
    server.visit(second, "treebank", item=1)
    serve(ENGLISH, "--suite", profile).visit(third, "treebank", item=1)
    answer(page, "yes", "1-10:verb-pp")
    for late in [second, third]:
        press(late, "r")
        expect(late.locator("#refusal")).to_contain_text("changed elsewhere")
        expect(late.locator("#left")).to_have_text("3 readings")
    answer(third, "yes", "1-7:verb-pp")
    press(page, "u")
    expect(page.locator("#refusal")).to_contain_text("changed elsewhere")
    expect(page.locator("button[name=undo]")).to_be_disabled()
    assert decisions(profile) == ["yes 1-10:verb-pp", "yes 1-7:verb-pp"]


def test_a_full_disk_is_told_and_loses_nothing(page: Page, serve: Serve, profile: Path) -> None:
    # With this signal blocked, a write past the limit on a file's size fails as on a full disk.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGXFSZ])
    server = serve(ENGLISH, "--suite", profile)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    server.visit(page, "treebank", item=2)
    answer(page, "yes", "1-7:verb-pp")
    before = files(profile)
    _, most = resource.getrlimit(resource.RLIMIT_FSIZE)
    # The decisions fit into this, and the tree does not.
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (500, most))
    press(page, "a")
    expect(page.locator("#refusal")).to_contain_text("Not saved: cannot write")
    expect(page.locator(".standing")).to_have_text("undecided")
    assert files(profile) == before
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, most))
    answer(page, "forget", "1-7:verb-pp")
    expect(page.locator("#refusal")).to_contain_text("Not saved: cannot write")
    expect(page.locator("#left")).to_have_text("1 reading")
    assert files(profile) == before
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
    press(page, "a")
    assert len(stored(profile)["preference"]) == 1


def test_a_killed_server_has_saved_all_that_it_confirmed(page: Page, serve: Serve, profile: Path) -> None:
    (profile / "item").write_text("".join(f"{number}@the dog barks\n" for number in range(1, 1000)))
    delays = random.Random(1)
    confirmed = set()
    numbers = iter(range(1, 1000))
    for _ in range(4):
        server = serve(ENGLISH, "--suite", profile)
        server.visit(page, "treebank", item=next(numbers))
        confirmed.add(accept_by_form(page, server, next(numbers)))
        killer = threading.Timer(delays.uniform(0.05, 0.2), server.kill)
        killer.start()
        with pytest.raises(Error):
            for number in numbers:
                confirmed.add(accept_by_form(page, server, number))
        killer.join()
        tables = stored(profile)
        for table in ["parse", "result", "tree", "preference"]:
            assert {row["parse-id"] for row in tables[table]} >= confirmed


def accept_by_form(page: Page, server: Server, number: int) -> int:
    """Sends the page's form for another item that is just like its own. This is mostly saving."""
    response = page.request.post(
        server.address("treebank", item=number),
        form={name: page.get_attribute(f"[name={name}]", "value") or "" for name in ["seen", "accept"]},
        headers={"Origin": f"http://{server.host}"},
        max_redirects=0,
    )
    assert response.status == 303
    return number


def test_only_a_named_profile_is_read_or_written(page: Page, serve: Serve, profile: Path) -> None:
    other = Path(shutil.copytree(profile, profile.with_name("other")))
    before = files(other)
    server = serve(ENGLISH, "--suite", profile)
    server.visit(page, "treebank", item=1)
    seen = page.get_attribute("[name=seen]", "value") or ""
    for name in [other, profile / ".." / "other"]:
        response = page.request.post(
            server.address("treebank", profile=str(name), item=1),
            form={"seen": seen, "reject": "parsed"},
            headers={"Origin": f"http://{server.host}"},
        )
        assert response.status == 422
        server.visit(page, "treebank", profile=str(name))
        expect(page.locator("main")).to_contain_text("`--suite` has not named")
    assert files(other) == before
