# The examples that ns-3's test.py runs, and `./run test` too: (command, run it, under valgrind).
# test.py looks for this file in test/ alone. The tests themselves are in tests/.
cpp_examples = [
    ("rustmanet-compare --nodes=8 --duration=22", "True", "False"),
    ("rustmanet-minimal", "True", "True"),
    ("rustmanet-gateway", "True", "True"),
    ("rustmanet-ospf", "True", "False"),
    ("rustmanet-ospf6", "True", "True"),
    ("rustmanet-otc", "True", "True"),
    ("rustmanet-wifi-n --duration=21", "True", "False"),
    ("rustmanet-soak --minutes=1", "True", "False"),
]

python_examples = []
