import itertools
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import grammarc


def test_a_grammar_and_its_results_can_be_pickled(english):
    readings = english.parse("Kim sees the dog in the park", labels=True, structures=True)
    copy = pickle.loads(pickle.dumps(english))
    assert list(copy.parse("Kim sees the dog in the park", labels=True, structures=True)) == list(readings)
    realisations = english.generate(readings[0])
    for value in (readings, realisations):
        assert pickle.loads(pickle.dumps(value)) == list(value)
    assert pickle.loads(pickle.dumps(readings[0].mrs)).indented() == readings[0].mrs.indented()
    (answer,) = pickle.loads(pickle.dumps(list(english.parse_batch(["a wug"]))))
    assert answer.error.words == ["wug"]


def test_a_pickle_of_format_1_opens(grammars):
    grammar, readings, answer = pickle.loads((grammars.parent / "tests/fixtures/pets-1.pickle").read_bytes())
    assert [reading.tree.name for reading in readings] == ["subject-verb"]
    assert (answer.input, answer.results) == ("Rex sleeps", list(readings))
    assert [len(grammar.parse(text)) for text in ("Rex sleeps", "sleeps Rex")] == [1, 0]


def test_a_pickle_of_a_later_format_is_refused(english, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr("grammarc._pickling.FORMAT", 2)
        stored = pickle.dumps(english.parse("the dog barks")[0])
    with pytest.raises(grammarc.Error, match="has format 2"):
        pickle.loads(stored)


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_can_share_the_work(english, method):
    sentences = ["the dog barks", "the dogs barks", "Kim sees the dog in the park"]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(english.parse, sentences) == [list(english.parse(one)) for one in sentences]


def test_threads_can_share_a_grammar(catalan):
    with ThreadPoolExecutor(4) as pool:
        counts = list(pool.map(lambda length: len(catalan.parse("a " * length)), [5, 6, 7] * 20))
    assert counts == [14, 42, 132] * 20


def test_a_batch_reads_only_a_little_ahead(catalan):
    answers = catalan.parse_batch(itertools.cycle(["a a a", "a"]), threads=2)
    assert [len(answer.results) for answer in itertools.islice(answers, 4)] == [2, 1, 2, 1]


def test_python_runs_while_a_sentence_is_parsed(english):
    started, ended = threading.Event(), threading.Event()

    def parse():
        started.set()
        with pytest.raises(grammarc.LimitError):
            english.count("Kim sees the dog" + " in the park" * 40, timeout=0.5)
        ended.set()

    english.count("Kim sees the dog", timeout=0.5)
    # The thread now keeps the GIL until it gives it up of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        thread = threading.Thread(target=parse)
        thread.start()
        started.wait()
        assert not ended.is_set()
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert ended.is_set()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize(
    "work",
    ["english.count(endless)", "len(english.parse(endless))", "list(english.parse_batch([endless] * 9))"],
)
def test_ctrl_c_interrupts(grammars, work):
    script = f"""
import grammarc, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
english = grammarc.Grammar({str(grammars / "english")!r})
endless = "Kim sees the dog" + " in the park" * 40
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print("then", english.count("the dog barks"))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, "then 1\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_ends_the_command(grammars):
    line = [sys.executable, "-m", "grammarc", "parse", grammars / "english", "--format", "jsonl"]
    # A shell may have started the tests with the signal ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        signal.signal(signal.SIGINT, inherited)
        process.stdin.write(b"the dog barks\n")
        assert b'"readings":1' in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


def test_many_results_can_be_read_by_turns(catalan):
    expected = [reading.derivation for reading in catalan.parse("a " * 6)]
    turns = list(zip(*(catalan.parse("a " * 6) for _ in range(40)), strict=True))
    assert [[reading.derivation for reading in turn] for turn in turns] == [[one] * 40 for one in expected]


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_unread_results_and_idle_grammars_take_little_memory():
    script = """
import grammarc, resource
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
grammar = grammarc.Grammar.from_string("S -> S S | 'a'", "cfg")
kept = [grammar.parse("a a a", timeout=None if number % 2 else 100 + number) for number in range(1000)]
print(sum(map(len, kept)))
others = [grammarc.Grammar.from_string(f"S -> 'a{number}'", "cfg") for number in range(200)]
print(sum(other.count(f"a{number}") for number, other in enumerate(others)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "2000\n200\n", "")
