"""An FTP and an SFTP server on 127.0.0.1, each over one folder."""

import contextlib
import os
import socket
import threading

import paramiko
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer


@contextlib.contextmanager
def ftp(folder):
    """Gives its URL."""
    users, stop = DummyAuthorizer(), threading.Event()
    users.add_user("user", "word", str(folder), perm="elradfmw")
    server = FTPServer(("127.0.0.1", 0), type("Handler", (FTPHandler,), {"authorizer": users}), IOLoop())

    def serve():
        with contextlib.chdir("."):  # the server changes folder to check one
            while not stop.is_set():
                server.ioloop.loop(0.01, blocking=False)

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        yield f"ftp://user:word@127.0.0.1:{server.address[1]}"
    finally:
        stop.set()
        thread.join()
        server.close_all()


class _Door(paramiko.ServerInterface):
    def check_auth_password(self, username, password):
        return paramiko.AUTH_SUCCESSFUL if (username, password) == ("user", "word") else paramiko.AUTH_FAILED

    def check_channel_request(self, kind, chanid):
        return paramiko.OPEN_SUCCEEDED


def _answering(call):
    def answer(self, path, *rest):
        try:
            found = call(self, self.folder + path, *rest)
        except OSError as error:
            return paramiko.SFTPServer.convert_errno(error.errno)
        return paramiko.SFTP_OK if found is None else found

    return answer


class _Files(paramiko.SFTPServerInterface):
    def __init__(self, server, folder):
        self.folder = folder

    stat = _answering(lambda self, path: paramiko.SFTPAttributes.from_stat(os.stat(path)))
    mkdir = _answering(lambda self, path, attributes: os.mkdir(path))
    remove = _answering(lambda self, path: os.remove(path))
    posix_rename = _answering(lambda self, path, target: os.replace(path, self.folder + target))

    @_answering
    def list_folder(self, path):
        return [paramiko.SFTPAttributes.from_stat(entry.stat(), entry.name) for entry in os.scandir(path)]

    @_answering
    def open(self, path, flags, attributes):
        handle = paramiko.SFTPHandle(flags)
        handle.readfile = handle.writefile = os.fdopen(os.open(path, flags), "wb" if flags & os.O_WRONLY else "rb")
        return handle


@contextlib.contextmanager
def sftp(folder):
    """Gives its URL. It serves one connection."""
    listener, transports = socket.create_server(("127.0.0.1", 0)), []

    def serve():
        transports.append(transport := paramiko.Transport(listener.accept()[0]))
        transport.add_server_key(paramiko.ECDSAKey.generate())
        transport.set_subsystem_handler("sftp", paramiko.SFTPServer, _Files, str(folder))
        transport.start_server(server=_Door())

    threading.Thread(target=serve, daemon=True).start()
    with listener:
        yield f"sftp://user:word@127.0.0.1:{listener.getsockname()[1]}"
    for transport in transports:
        transport.close()
