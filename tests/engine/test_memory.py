"""Memory comes back, and running out of it is only an error."""

import json

import pytest

from processes import printed_by

pytestmark = pytest.mark.parametrize("workers", [1, 2])


def test_200_cycles_leave_memory_flat(workers, java, write):
    code = """
        import json, jars, probes, workloads
        # A heap of fixed size, so that its growth is not taken for a leak, while a leak fills it.
        heap = ["-Xms48m", "-Xmx48m", "-XX:+AlwaysPreTouch", "-XX:TieredStopAtLevel=1"]
        session = graphscope.session(num_workers=int(sys.argv[1]), jvm_options=heap)
        python = workloads.example_variant("pie_components", True)
        java = graphscope.JavaApp(jars.EXAMPLES, "example.Wcc")
        for cycle in range(1, 231):
            graph = session.load_from(sys.argv[2])
            assert len({app(graph).to_numpy().sum() for app in (graphscope.wcc, python, java)}) == 1
            del graph
            if cycle in (30, 230):
                print(json.dumps([probes.holdings(None), *probes.ask(session, probes.holdings)]))
    """
    # A leak of one result per cycle would come to 64 MB.
    path = write("".join(f"{v},{v + 20_000}\n" for v in range(20_000)))
    warm, last = map(json.loads, printed_by(code, workers, path))
    for (memory, files, threads), after in zip(warm, last, strict=True):
        assert after[0] - memory < 16 << 20
        assert after[1] <= files + 2 and after[2] <= threads + 2


def test_under_a_memory_cap(workers, write):
    code = """
        import probes, workloads
        session = graphscope.session(num_workers=int(sys.argv[1]))
        edges = workloads.random_edges(2_000_000, 2_000_000)
        graph = session.load_from(edges)
        graphscope.wcc(session.load_from(sys.argv[2]))
        for work in (
            lambda: session.load_from([sys.argv[2]] * 300),
            lambda: session.load_from(edges),
            lambda: graphscope.hits(graph),
        ):
            for megabytes in (2, 12, 30):
                probes.ask(session, probes.allow_memory, megabytes << 20)
                try:
                    work()
                except MemoryError:
                    print("refused")
                probes.ask(session, probes.allow_memory, None)
        print(len(graphscope.wcc(graph).to_numpy()) == graph.num_vertices)
    """
    path = write("".join(f"{v},{v + 1}\n" for v in range(300_000)))
    assert printed_by(code, workers, path) == ["refused"] * 9 + ["True"]
