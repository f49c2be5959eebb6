import statistics
import time


def timed(work, repeats=1):
    """The median seconds of `work()`, and its last result."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds), result


def report(title, ours, peer, peer_name):
    ratio = f"{peer / ours:.1f}× faster" if ours < peer else f"{ours / peer:.2f}× as long"
    print(f"{title}: {1000 * ours:.1f} ms, {peer_name} {1000 * peer:.1f} ms: {ratio}", flush=True)


def in_turn(ours, *peers, rounds, repeats=1):
    """The median seconds of ours and of the fastest peer. They take turns, as the machine's speed drifts."""
    seconds = [[timed(work, repeats)[0] for work in (ours, *peers)] for _ in range(rounds)]
    own, *others = map(statistics.median, zip(*seconds))
    return own, min(others)
