"""A dashboard on a free loopback port, for tests, benchmarks and screenshots."""

import http.client
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Self

CHECKOUT = Path(__file__).resolve().parent.parent
SAMPLESCOPE = (sys.executable, "-m", "samplescope")
SECONDS_TO_START = 120


class Server:
    """Use it in a `with` block. `stop` and `start` again keep the port."""

    def __init__(
        self, command: Sequence[str] = SAMPLESCOPE, *, base: str = "", folder: Path = CHECKOUT
    ) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self._base = f"/{base}" if base else ""
        self.url = f"http://localhost:{self.port}{self._base}"
        self._folder = folder
        self._command = [
            *command,
            *("--server.port", str(self.port), "--server.headless", "true"),
            *("--server.baseUrlPath", base),
        ]

    def start(self) -> None:
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115 (closed by `stop`)
        self.process = subprocess.Popen(
            self._command, cwd=self._folder, env=environment, stdout=self._log, stderr=self._log
        )
        deadline = time.monotonic() + SECONDS_TO_START
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                log = self.log()
                self.stop()
                raise RuntimeError(f"The server did not start:\n{log}")
            time.sleep(0.1)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._log.close()

    def log(self) -> str:
        self._log.seek(0)
        return self._log.read()

    def _answers(self) -> bool:
        connection = http.client.HTTPConnection("localhost", self.port, timeout=2)
        try:
            connection.request("GET", f"{self._base}/_stcore/health")
            return connection.getresponse().status == 200
        except OSError:
            return False
        finally:
            connection.close()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
