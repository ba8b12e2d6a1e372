"""Imports a command, then forks for each request and runs the command in the child."""

import importlib
import os
import pickle
import runpy
import socket
import sys

importlib.import_module(sys.argv[2])
with socket.socket(fileno=int(sys.argv[1])) as channel:
    while True:
        request, streams, *_ = socket.recv_fds(channel, 2**20, 3)
        if not request:
            os._exit(0)
        if not (child := os.fork()):
            break
        for stream in streams:
            os.close(stream)
        channel.sendall(child.to_bytes(4, "big"))
        channel.sendall(os.waitpid(child, 0)[1].to_bytes(4, "big"))

for number, stream in enumerate(streams):
    os.dup2(stream, number)
    os.close(stream)
sys.argv[1:], sys.path[0] = pickle.loads(request)
os.chdir(sys.path[0])
runpy.run_module("luma_noritake", run_name="__main__", alter_sys=True)
