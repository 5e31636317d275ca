#!/usr/bin/env python3
"""neighbours.py SITE: the sockets and the process that work.py tries to reach.

In SITE/listed and SITE/unlisted, `echo` is a stream socket that sends back what it gets, and `log` is a datagram socket whose
messages are added to `log.txt`. The file SITE/notes/neighbour holds this process's id.
"""
import os
import socket
import sys
import threading


def echo(server: socket.socket) -> None:
    while True:
        with server.accept()[0] as client:
            client.sendall(client.recv(100))


def log(server: socket.socket, file: str) -> None:
    with open(file, "ab", buffering=0) as out:
        while True:
            out.write(server.recv(1000) + b"\n")


os.chdir(sys.argv[1])
for folder in "listed", "unlisted":
    os.makedirs(folder, exist_ok=True)
    stream, datagrams = socket.socket(socket.AF_UNIX), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    stream.bind(folder + "/echo")
    stream.listen()
    datagrams.bind(folder + "/log")
    threading.Thread(target=echo, args=[stream]).start()
    threading.Thread(target=log, args=[datagrams, folder + "/log.txt"]).start()
abstract = socket.socket(socket.AF_UNIX)
abstract.bind(f"\0gangway-test-{os.getpid()}")
abstract.listen()
with open("notes/neighbour", "w") as note:
    note.write(str(os.getpid()))
print("ready", flush=True)
threading.Event().wait()
