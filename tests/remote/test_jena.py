"""The queries that `omsearch compile` prints give the right parts on Apache Jena."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import pyoxigraph
import pytest
from hypothesis import given

import omsearch
from omsearch.formats.files import find_files, read_file
from omsearch.patterns.prepared import prepare
from omsearch.sparql.compiler import needs_canonical_data
from tests.engines import CanonicalGraph
from tests.searches import searches
from tests.tools import need

JARS = Path("/usr/share/java")
JAVA = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]  # Cheaper for a short run.
LIBRARIES = """
    jena-arq jena-base jena-core jena-iri slf4j-api slf4j-nop commons-lang3 commons-io
    commons-codec commons-compress guava dexx.collection jsonld-java thrift protobuf httpclient
    httpcore jackson-core jackson-databind titanium-json-ld jakarta.json-api
"""


@pytest.fixture
def jena(tmp_path):
    """Answers pairs of a graph's file and a pattern, all in one run of Java."""
    need(shutil.which("javac") and (JARS / "jena-arq.jar").exists(), "needs a JDK and Jena")

    # Debian's Jena looks for its own messages in another folder than the one that has them.
    messages = "xerces/impl/xpath/regex/message.properties"
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        text = jar.read(next(name for name in jar.namelist() if name.endswith(messages)))
    with zipfile.ZipFile(tmp_path / "messages.jar", "w") as jar:
        jar.writestr(messages, text)
    jars = ":".join([str(jar.filename), *(str(JARS / f"{name}.jar") for name in LIBRARIES.split())])

    def answer(questions):
        command = [*JAVA, "-cp", jars, Path(__file__).with_name("RunQueries.java")]
        for number, (graph, pattern) in enumerate(questions):
            command += [graph, tmp_path / f"{number}.rq"]
            command[-1].write_text(omsearch.to_sparql(pattern), encoding="utf-8")
        done = subprocess.run(command, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return [sorted(line.split()) for line in done.stdout.splitlines()]

    return answer


def test_the_table_of_patterns(jena, data, expected_counts, tmp_path):
    """Blank nodes have no names to compare, so there the number of parts is checked."""
    plain, canonical = data / "openmath-cds.ttl", tmp_path / "canonical.nt"
    (document,) = map(read_file, find_files([str(plain)]))
    graph = CanonicalGraph([formula.object for formula in document.formulas])
    canonical.write_text(graph.text, encoding="utf-8")
    store = pyoxigraph.Store()
    store.load(path=plain, base_iri=plain.as_uri())

    patterns = list(expected_counts("cds.tsv", "openmath-cds.ttl"))
    as_it_is = [each for each in patterns if not needs_canonical_data(prepare(each).tree)]
    answers = jena([(canonical, each) for each in patterns] + [(plain, each) for each in as_it_is])
    expected = {each: sorted(graph.matching_parts(each)) for each in patterns}
    assert dict(zip(patterns, answers, strict=False)) == expected
    sizes = {each: len(list(store.query(omsearch.to_sparql(each)))) for each in as_it_is}
    assert dict(zip(as_it_is, map(len, answers[len(patterns) :]), strict=True)) == sizes


def test_generated_searches(jena, tmp_path):
    questions, expected = [], []

    @given(searches())
    def collect(search):
        graph, file = CanonicalGraph(search[0]), tmp_path / f"{len(questions)}.nt"
        file.write_text(graph.text, encoding="utf-8")
        questions.append((file, search[1]))
        expected.append(sorted(graph.matching_parts(search[1])))

    collect()
    answers = zip(questions, jena(questions), expected, strict=True)
    assert [(str(asked[1]), got, right) for asked, got, right in answers if got != right] == []
