"""Runs a Spark program's main in this process, and its graph algorithms on a session's workers."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from graphscope.api.default_stack import connection_of
from graphscope.api.java import java_call
from graphscope.api.session.session import Session
from graphscope.engine.java import classes, machine
from graphscope.errors import JavaAppError, JavaClassError
from graphscope.io.jars import Jar
from graphscope.jvm.spark_engine import SparkEngine


class SparkProgram:
    """The first of the jars is the program's own."""

    def __init__(
        self,
        session: Session,
        jars: Sequence[Jar],
        driver_options: Sequence[str],
        tell: Callable[[str], None],
    ) -> None:
        self._jars = jars
        machine.check_built()
        machine.start(connection_of(session).jvm_options, driver_options)
        # The driver needs the classes too, and with one worker it shares that one's.
        is_alone = (
            connection_of(session).cluster.is_in_process
            and connection_of(session).cluster.size == 1
        )
        self._local = session if is_alone else Session(num_workers=1, private=True)
        self._classes = classes.of(java_call(connection_of(self._local), jars, "", {}).digest)
        self.engine = SparkEngine(session, self._local, jars, tell)

    def run(self, class_name: str, arguments: Sequence[str], conf: Mapping[str, str]) -> None:
        import jpype

        for path in self._classes.paths:  # the program may call System.exit
            jpype.JClass("java.io.File")(path).deleteOnExit()
        call = java_call(connection_of(self._local), self._jars, class_name, {})
        machine.sdk_class("Logging").setThreshold(call.log_threshold)
        jar, _ = self._classes.find(
            call.jar_name, lambda jar: jar.loader().loadClass("org.apache.spark.graphx.Graph")
        )
        defaults = {"spark.master": "local[*]", "spark.app.name": class_name}
        for key, value in {**defaults, **conf}.items():
            jpype.JClass("java.lang.System").setProperty(key, value)
        jpype.JClass("java.lang.Thread").currentThread().setContextClassLoader(jar.loader())
        self.engine.connect(jar.loader())
        try:
            main = jpype.JClass(class_name, loader=jar.loader(), initialize=False).main
        except (TypeError, AttributeError, jpype.JException) as error:
            raise JavaClassError(
                f"{call.jar_name} has no class {class_name} with a static main that Java can "
                f"load ({error}); name the program's own with --class"
            ) from None
        try:
            main(list(arguments))
        except jpype.JException as error:
            raise JavaAppError(f"{class_name} threw:\n{str(error.stacktrace()).rstrip()}") from None
