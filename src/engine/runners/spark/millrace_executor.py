"""What the harness does on an executor: feeds tasks to Node, and cuts slices from their blocks. All are opaque here.

This is a module of its own so that a Python worker, which Spark reuses, keeps its Node process between tasks.
"""

import collections
import os
import socket
import struct
import subprocess
import sys
import threading
import zlib

from pyspark import SparkFiles, TaskContext

# Spark hands on an exception only as text, in which these find the part that is meant for the user.
MESSAGE_START, MESSAGE_END = "<millrace>", "</millrace>"
LOG_LINES_KEPT = 30

Launch = collections.namedtuple("Launch", "node bundle heap timeout")
Outcome = collections.namedtuple("Outcome", "summary worker attempts checksum")


class TaskError(Exception):
    def __init__(self, message):
        super().__init__(MESSAGE_START + message + MESSAGE_END)


def write_message(stream, parts):
    """The layout is described in frames.ts."""
    stream.write(struct.pack(f"<{len(parts) + 1}I", len(parts), *map(len, parts)))
    for part in parts:
        stream.write(part)
    stream.flush()


def read_message(stream):
    def exactly(length):
        data = stream.read(length)
        if len(data) < length:
            raise EOFError
        return data

    (count,) = struct.unpack("<I", exactly(4))
    return [exactly(length) for length in struct.unpack(f"<{count}I", exactly(4 * count))]


class NodeProcess:
    """It ends by itself when this process does, since its socket then closes."""

    def __init__(self, launch):
        self.timeout = launch.timeout
        ours, theirs = socket.socketpair()
        program = os.path.join(SparkFiles.get(launch.bundle), "executor.mjs")
        arguments = [program, str(theirs.fileno()), SparkFiles.getRootDirectory()]
        with ours, theirs:
            try:
                self.process = subprocess.Popen(
                    [launch.node, f"--max-old-space-size={launch.heap}", *arguments],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    pass_fds=[theirs.fileno()],
                )
            except OSError as error:
                raise TaskError(
                    f'The executor on {socket.gethostname()} cannot start "{launch.node}": {error.strerror}. '
                    "Install Node there, or pass --spark-conf spark.millrace.node=PATH."
                ) from None
            ours.settimeout(launch.timeout)
            self.stream = ours.makefile("rwb")
        self.log = collections.deque(maxlen=LOG_LINES_KEPT)
        self.logger = threading.Thread(target=self.copy_log, daemon=True)
        self.logger.start()

    def copy_log(self):
        for line in iter(lambda: self.process.stdout.readline(4096), b""):
            self.log.append(line.decode(errors="replace"))
            sys.stderr.buffer.write(line)
            sys.stderr.buffer.flush()

    def run(self, parts):
        try:
            write_message(self.stream, parts)
            return read_message(self.stream)
        except socket.timeout:
            self.process.kill()
            self.process.wait()
            raise TaskError(f"The task took longer than --task-timeout, {self.timeout:g} s.") from None
        except (EOFError, OSError):
            code = self.process.wait()
            self.logger.join(1)
            how = f"exited with code {code}" if code >= 0 else f"was ended by signal {-code}"
            raise TaskError(f"Node {how} on {socket.gethostname()}.\n{''.join(self.log)}".rstrip()) from None


node = None


def run_task(launch, parts):
    """Gives a partition's one element: what the driver is told, and the blocks."""
    global node
    if node is None or node.process.poll() is not None:
        node = NodeProcess(launch)
    summary, *blocks = node.run(parts)
    worker = f"{socket.gethostname()} {node.process.pid}"
    checksum = [(len(block), zlib.crc32(block)) for block in blocks]
    return Outcome(summary, worker, TaskContext.get().attemptNumber() + 1, checksum), blocks


def cut_slices(element, checksum, cuts):
    """The driver's indexes are those of a task's first run, so a partition that Spark made again must be the same."""
    outcome, blocks = element
    if outcome.checksum != checksum:
        raise TaskError(
            "Spark ran a lost task again, and its result was different. "
            "A job's functions must give the same results each time, and its inputs must not change."
        )
    return [(address, blocks[block][start:end]) for address, block, start, end in cuts]
