"""The prose of ``--help``."""

EPILOGUE = """\
examples:
  pyhc find alb1000.hcp                    one circuit, as a line of labels
  pyhc find roads.csv --undirected --from Oslo --plot route.png
  pyhc list graph.arcs --limit 10 --json
  pyhc count board.col.gz --jobs 4
  pyhc find graph.dot | pyhc verify graph.dot -
  nauty-geng 8 | pyhc filter | wc -l

exit status:
  0 found or done           1 provably none, or a check failed
  2 bad input or usage      3 a limit cut the search short

`pyhc COMMAND --help` shows a command's options."""

# For each command: its line in the list of commands, its description, and its examples.
COMMANDS = {
    "find": (
        "find one circuit, or prove that there is none",
        "Print one Hamiltonian circuit. If there is none, say why and exit with status 1.",
        """\
examples:
  pyhc find alb1000.hcp --tour alb1000.tour
  pyhc find roads.csv --undirected --from Oslo --to "New York" --plot route.png
  pyhc find graph.gml --require 1 2 --time-limit 60 --json
  printf 'a b\\nb c\\nc a\\n' | pyhc find -""",
    ),
    "list": (
        "print every circuit",
        "Print the Hamiltonian circuits as they are found, one on each line.",
        """\
examples:
  pyhc list graph.arcs --limit 10
  pyhc list graph.arcs --path --json > paths.jsonl
  pyhc list graph.arcs --backend fortran      in the order of Algorithm 595""",
    ),
    "count": (
        "count the circuits exactly",
        "Print the exact number of Hamiltonian circuits, or nothing if a limit stops the count.",
        """\
examples:
  pyhc count grid.edges --undirected
  pyhc count graph.arcs --from 1 --jobs 4 --memory-limit 8G
  pyhc count graph.arcs --method search --scheduler tcp://127.0.0.1:8786""",
    ),
    "verify": (
        "check a tour, and name its first fault",
        "Check that TOUR is a Hamiltonian circuit. If not, name its first fault and exit with status 1.",
        """\
examples:
  pyhc verify alb1000.hcp alb1000.tour
  pyhc find graph.dot --path | pyhc verify graph.dot - --path""",
    ),
    "compare": (
        "run the backends side by side",
        "Run the backends on the same graphs. If they differ, say where and exit with status 1.",
        """\
examples:
  pyhc compare
  pyhc compare --graphs 1000 --seed 7
  pyhc compare graph.arcs --backend fortran --backend python --limit 500""",
    ),
    "filter": (
        "pass on the graphs of a stream that have a circuit",
        "Copy the lines of a graph6, sparse6 or digraph6 stream whose graphs have a circuit.\n"
        "A graph that a limit leaves undecided is reported, and the exit status is 3.",
        """\
examples:
  nauty-geng 8 | pyhc filter | wc -l
  nauty-geng -c -d3 -D3 14 | pyhc filter --none --time-limit 10
  pyhc filter graphs.g6.gz --none | pyhc filter --path""",
    ),
}
