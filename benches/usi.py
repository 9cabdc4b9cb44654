"""A USI engine, for the scripts beside this one."""

import subprocess
import sys


class UsiEngine:
    def __init__(self, program: str, options: list[str]) -> None:
        """Each option is NAME=VALUE."""
        self.program = program
        self.process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)
        self.ask("usi", "usiok")
        self.ask("".join(f"setoption name {o.replace('=', ' value ', 1)}\n" for o in options) + "isready", "readyok")

    def ask(self, command: str, until: str) -> str:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(command + "\n")
        replies = ""
        for line in self.process.stdout:
            replies += line
            if line.startswith(until):
                return replies
        sys.exit(f"{self.program} stopped")
