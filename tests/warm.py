"""A Python that has started already, and forks itself to run each command that it is sent.

Starting Python and importing the libraries takes several times as long as a small command. The
fork is still a process of its own, with real pipes, that ends as `python -m omsearch` does.
Requests arrive pickled on standard input, and results leave pickled on standard output.
"""

import gc
import os
import pickle
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module

PRELOADED = """
    omsearch.cli.commands omsearch.cli.options omsearch.corpus.index omsearch.corpus.remote
    omsearch.corpus.scan omsearch.formats.popcorn.parser omsearch.formats.xml
    concurrent.futures.process httpcore
"""


def serve():
    """Returns only in a fork, which is then ready to run its command."""
    while True:
        try:
            with open(0, "rb", closefd=False) as requests:
                words, input, folder, environment = pickle.load(requests)
        except EOFError:
            sys.exit()
        (stdin, to_stdin), (from_stdout, stdout), (from_stderr, stderr) = [os.pipe() for _ in "012"]
        if not (child := os.fork()):
            break
        for end in stdin, stdout, stderr:
            os.close(end)
        with ThreadPoolExecutor() as pool:
            pool.submit(_write, to_stdin, input)
            out, err = pool.map(_read, [from_stdout, from_stderr])
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        with open(1, "wb", closefd=False) as results:
            pickle.dump((status, out, err), results)

    for number, end in enumerate([stdin, stdout, stderr]):
        os.dup2(end, number)
    for end in stdin, stdout, stderr, to_stdin, from_stdout, from_stderr:
        os.close(end)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:] = words


def _write(end, data):
    with suppress(BrokenPipeError), open(end, "wb") as pipe:
        pipe.write(data)


def _read(end):
    with open(end, "rb") as pipe:
        return pipe.read()


if __name__ == "__main__":
    for name in PRELOADED.split():
        import_module(name)
    gc.freeze()  # Otherwise garbage collection in a fork would copy every shared page.
    serve()
    runpy.run_module("omsearch", run_name="__main__", alter_sys=True)
