"""Serves a Python handler module as a worker. It adds the keys `done` and `uncaught` to the protocol, as module-host.ts does.

The main thread imports the module and then runs the event loop that all `async` functions share. Each call has a thread of its own,
which runs a plain function or waits for an `async` one.
"""
import sys

if sys.version_info < (3, 8):
    sys.exit("A handler module needs Python 3.8 or later, but %s is older. Choose another with STATEFUL_PYTHON." % sys.executable)

import asyncio
import concurrent.futures
import contextvars
import dataclasses
import inspect
import os
import threading
import traceback
import warnings

import stateful_json
import stateful_loader
from stateful_handler import Call, HandlerError

NEVER_AWAITED = "was never awaited"

# The provider reads lines of up to 24 MiB, and would lose the ID in a longer one.
MAX_REPLY_BYTES = 24 * 1024 * 1024 - 1024
OVER_LIMIT = "its reply is over the limit of 8 MiB"

current_call = contextvars.ContextVar("current_call", default=None)


class Channel:
    """Takes standard input and output for the protocol, so that neither C code nor a child process can reach them."""

    def __init__(self):
        self.input = os.fdopen(os.dup(0), "rb")
        self.output = os.fdopen(os.dup(1), "wb")
        self.lock = threading.RLock()
        self.pid = os.getpid()
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)

    def is_ours(self):
        """False in a forked child, which must not answer for its parent."""
        return os.getpid() == self.pid

    def send(self, members):
        """The values are JSON text. The first line break ends anything that was printed while Python started."""
        if self.is_ours():
            line = "\n{" + ",".join('"{}":{}'.format(*member) for member in members.items()) + "}\n"
            with self.lock:
                self.output.write(line.encode("ascii"))
                self.output.flush()


class RoutedStream:
    """Stands for sys.stdout or sys.stderr, and sends what a call prints to that call's own log."""

    def __init__(self, stream):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
        self._stream = stream

    def write(self, text):
        pending = current_call.get()
        return len(text) if pending and isinstance(text, str) and pending.print(text) else self._stream.write(text)

    def __getattr__(self, name):
        return getattr(self._stream, name)


class PendingCall:
    """A call in flight."""

    def __init__(self, message, channel, loop):
        message["idempotency_key"] = message.get("idempotencyKey")
        self.call = Call(**{"desired": None, **{f.name: message[f.name] for f in dataclasses.fields(Call) if f.name in message}})
        self.call.log = self.log
        self.number = message["call"]
        self.channel = channel
        self.loop = loop
        self.task = None
        self.printed = []
        self.is_finished = False
        self.never_awaited = None
        self.saw_uncaught_error = False

    def log(self, *values):
        text = " ".join(map(str, values)) + "\n"
        if not self.print(text):
            sys.__stderr__.write(text)

    def print(self, text):
        """False if the call's log is closed. Text is held until it ends a line, since redaction must see a secret whole."""
        if not self.channel.is_ours():
            return False
        with self.channel.lock:
            if self.is_finished:
                return False
            self.printed.append(text)
            if text.endswith("\n"):
                self.flush()
            return True

    def flush(self):
        text, self.printed = "".join(self.printed), []
        if text:
            self.channel.send({"call": self.number, "log": write_text(text)})

    def finish(self, reply):
        if not self.channel.is_ours():
            os._exit(1)
        with self.channel.lock:
            self.flush()
            self.is_finished = True
            self.channel.send({"call": self.number, **reply})

    def cancel(self):
        self.call.cancelled.set()
        self.loop.call_soon_threadsafe(lambda: self.task and self.task.cancel())

    def run(self, function):
        """Gives the function's result once all the work that it stands for has been done."""
        result = function(self.call)
        while inspect.isawaitable(result) or isinstance(result, concurrent.futures.Future):
            if inspect.isawaitable(result):
                result, error = asyncio.run_coroutine_threadsafe(self.settle(result), self.loop).result()
                if error is not None:
                    raise error
            else:
                result = result.result()
        if inspect.isgenerator(result) or inspect.isasyncgen(result):
            raise HandlerError("{} gave a generator, whose code has not run. Use return in place of yield".format(self.call.event))
        if self.never_awaited:
            raise HandlerError("{}, so its work was not done. Add await".format(self.never_awaited), result)
        if self.call.event == "read" and result is None and self.saw_uncaught_error:
            raise HandlerError("read gave None while a thread or task failed, so it is not known whether the object is gone")
        return result

    async def settle(self, awaitable):
        self.task = asyncio.current_task()
        if self.call.cancelled:
            self.task.cancel()
        try:
            return await awaitable, None
        except BaseException as error:
            return None, error


class Host:
    def __init__(self, file, root, methods):
        self.root = root
        self.methods = methods
        self.channel = Channel()
        self.calls = {}
        self.functions = {}
        self.load_error = None
        sys.stdout, sys.stderr = RoutedStream(sys.stdout), RoutedStream(sys.stderr)
        self.loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self.loop)
        try:
            self.functions = stateful_loader.load(file, root, methods)
        except BaseException as error:
            self.load_error = self.describe(error)

    def serve(self):
        self.watch_for_lost_errors()
        input_ended = self.loop.create_future()
        threading.Thread(target=self.read_calls, args=[input_ended], daemon=True).start()
        while not input_ended.done():
            try:
                self.loop.run_until_complete(input_ended)
            except (SystemExit, KeyboardInterrupt) as error:
                # From a task that the module started. To exit would lose the objects that the other calls are making.
                self.report_uncaught(error)

    def read_calls(self, input_ended):
        try:
            for line in self.channel.input:
                message = stateful_json.parse(line.decode("utf-8"))
                if "cancel" not in message:
                    pending = self.calls[message["call"]] = PendingCall(message, self.channel, self.loop)
                    threading.Thread(target=self.work, args=[pending], daemon=True).start()
                    continue
                pending = self.calls.get(message["cancel"])
                if pending:
                    pending.cancel()
        finally:
            self.loop.call_soon_threadsafe(input_ended.set_result, None)

    def work(self, pending):
        current_call.set(pending)
        pending.finish(self.answer(pending))
        del self.calls[pending.number]

    def answer(self, pending):
        event = pending.call.event
        if self.load_error:
            return {"error": write_text(self.load_error)}
        if event == "describe":
            return {"result": stateful_json.write([method["name"] for method in self.methods if method["event"] in self.functions])}
        try:
            result = pending.run(self.functions["update" if event == "create" and event not in self.functions else event])
        except BaseException as error:
            outputs = outputs_of(error)
            return within_limit({"error": write_text(self.describe(error)), "outputs": stateful_json.write_outputs(outputs)}, outputs)
        try:
            return {} if event == "delete" else within_limit({"result": stateful_json.write(result)}, result)
        except BaseException as error:
            cause = "what {} returned is not JSON: {}".format(event, summarize(error))
            return {"error": write_text(cause), "outputs": stateful_json.write_outputs(result), "done": "true"}

    def watch_for_lost_errors(self):
        """Python only prints these, and the function that caused them would seem to have succeeded."""
        show_warning = warnings.showwarning

        def on_warning(message, *details, **options):
            pending = current_call.get()
            if pending and str(message).endswith(NEVER_AWAITED):
                pending.never_awaited = str(message)
            show_warning(message, *details, **options)

        def on_loop_error(loop, context):
            if "exception" in context and "future" in context:
                self.report_uncaught(context["exception"])
            else:
                loop.default_exception_handler(context)

        warnings.filterwarnings("always", "coroutine .* " + NEVER_AWAITED, RuntimeWarning)
        warnings.showwarning = on_warning
        threading.excepthook = lambda failure: failure.exc_type is SystemExit or self.report_uncaught(failure.exc_value)
        self.loop.set_exception_handler(on_loop_error)

    def report_uncaught(self, error):
        for pending in list(self.calls.values()):
            pending.saw_uncaught_error = True
        self.channel.send({"uncaught": write_text(self.describe(error))})

    def describe(self, error):
        """One line for the error's title, then the traceback from the module's first frame on."""
        frames = error.__traceback__
        while frames and is_host_frame(frames.tb_frame):
            frames = frames.tb_next
        is_own_refusal = isinstance(error, HandlerError) and not frames and not error.__cause__
        lines = [] if is_own_refusal else traceback.format_exception(type(error), error, frames)
        title = summarize(error)
        if not isinstance(error, HandlerError):
            title = "{}{}: {}".format(type(error).__name__, self.locate(frames), title)
        return "{}\n{}".format(title, "".join(lines).replace('File "' + self.root + os.sep, 'File "')).rstrip(": \n")

    def locate(self, frames):
        """The last line of the user's own code. An error shows only the end of its log, which a library's frames may fill."""
        own = [frame for frame in traceback.extract_tb(frames) if frame.filename.startswith(self.root + os.sep)]
        return " at {}:{}".format(os.path.relpath(own[-1].filename, self.root), own[-1].lineno) if own else ""


def within_limit(reply, outputs):
    if sum(map(len, reply.values())) <= MAX_REPLY_BYTES:
        return reply
    return {"error": write_text(OVER_LIMIT), "outputs": stateful_json.write_id(outputs)}


def is_host_frame(frame):
    file = frame.f_code.co_filename
    return os.path.dirname(file) == os.path.dirname(__file__) or file.startswith("<frozen importlib")


def summarize(error):
    try:
        return str(error)
    except Exception:
        return "an error that cannot be shown"


def outputs_of(error):
    """Also from the error that this one replaced, since a clean-up that fails must not lose the ID."""
    seen = set()
    while error is not None and id(error) not in seen:
        if isinstance(error, HandlerError) and getattr(error, "outputs", None) is not None:
            return error.outputs
        seen.add(id(error))
        error = error.__cause__ if error.__suppress_context__ else error.__context__
    return None


def write_text(text):
    """Text for people, in which bytes that were not UTF-8 are shown as escapes."""
    return stateful_json.write(text.encode("utf-8", "backslashreplace").decode("utf-8"))


if __name__ == "__main__":
    _, module_file, module_root, method_table = sys.argv
    sys.argv = [module_file]
    Host(module_file, module_root, stateful_json.parse(method_table)).serve()
