"""Runs the tests of random graphs, files and faults with fresh seeds, for some minutes."""

import random
import shlex
import subprocess
import sys
import time


def main(minutes):
    deadline, rounds, failed = time.monotonic() + 60 * minutes, 0, []
    while time.monotonic() < deadline:
        for chosen in (["-m", "hypothesis"], ["tests/cluster/test_random_faults.py"]):
            words = [*chosen, f"--hypothesis-seed={random.randrange(2**32)}"]
            if subprocess.run([sys.executable, "-m", "pytest", "-q", *words]).returncode:
                failed.append(f'make test ARGS="{shlex.join(words)}"')
        rounds += 1
    print(f"{rounds} rounds; to repeat the {len(failed)} runs that failed:", *failed, sep="\n")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1])))
