"""Finds or starts Spark, and gives it the jar."""

from __future__ import annotations

import os
import shlex
import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zipfile import ZipFile

from ._errors import SetupError

if TYPE_CHECKING:
    from pyspark import SparkConf, SparkContext

_JVM = Path(__file__).resolve().parent / "jvm"
_JAVA = "Install a JDK, version 17 or later, or set JAVA_HOME to one."


def jar() -> str:
    """The path of the jar that the package carries."""
    path = _JVM / "hokalman.jar"
    if not path.is_file():
        raise SetupError(
            f"{path} is missing. Install the package, which builds it: pip install ./src/python"
        )
    return str(path)


class Spark:
    """The running Spark context, or else a new one, with the jar loaded."""

    def __init__(self) -> None:
        path = jar()
        context = _context()
        self._jvm: Any = context._jvm
        self._context: Any = context._jsc
        self._load(path)

    def api(self) -> Any:
        """The Java API's `HoKalman`."""
        return self._jvm.hokalman.HoKalman.on(self._context)

    def paths_are_local(self) -> bool:
        """Whether a path without a scheme is on the driver's disk."""
        return str(self._context.hadoopConfiguration().get("fs.defaultFS")).startswith("file:")

    def qualified(self, path: str) -> str:
        """The whole path, with its scheme."""
        system, place = self._open(path)
        return str(system.makeQualified(place).toString())

    def names(self, folder: str) -> list[str]:
        """What a folder on any file system holds. Empty if it does not exist."""
        system, place = self._open(folder)
        entries = system.listStatus(place) if system.exists(place) else []
        return [entry.getPath().getName() for entry in entries]

    def read(self, path: str) -> bytes:
        system, place = self._open(path)
        stream = system.open(place)
        try:
            return bytes(stream.readAllBytes())
        finally:
            stream.close()

    def _open(self, path: str) -> tuple[Any, Any]:
        place = self._jvm.org.apache.hadoop.fs.Path(path)
        return place.getFileSystem(self._context.hadoopConfiguration()), place

    def _load(self, path: str) -> None:
        """Does for a running context what spark-submit's --jars does at its start."""
        java = self._jvm.java
        version = java.lang.System.getProperty("java.specification.version")
        if float(version) < 17:
            raise SetupError(f"Spark runs on Java {version}, which is too old. {_JAVA}")
        # A local executor must share the driver's classes, so the jar goes to the loader of both.
        loader, shared = java.lang.Thread.currentThread().getContextClassLoader(), None
        while loader is not None:
            if (
                loader.getClass()
                .getName()
                .endswith(("MutableURLClassLoader", "ChildFirstURLClassLoader"))
            ):
                shared = loader
            loader = loader.getParent()
        if shared is not None:
            shared.addURL(java.io.File(path).toURI().toURL())
        if type(self._jvm.hokalman.Outcome).__name__ != "JavaClass":
            raise SetupError(f"This session cannot load the jar. Start it with spark.jars={path}")
        if (
            not self._context.isLocal()
            and "/hokalman.jar" not in self._context.sc().listJars().mkString()
        ):
            self._context.addJar(Path(path).as_uri())


def _context() -> SparkContext:
    try:
        from pyspark import SparkConf, SparkContext
    except ImportError:
        raise SetupError("PySpark is missing. Install it: pip install pyspark") from None
    if SparkContext._active_spark_context is not None:
        return SparkContext._active_spark_context
    if "SPARK_CONNECT_MODE_ENABLED" in os.environ:
        raise SetupError("Spark Connect gives no access to the JVM. Use a classic SparkSession.")
    if "PYSPARK_GATEWAY_PORT" in os.environ:
        # spark-submit has started the JVM, with the user's settings.
        return SparkContext.getOrCreate()
    home = os.environ.get("JAVA_HOME")
    java = os.path.join(home, "bin", "java") if home else "java"
    if not shutil.which(java):
        raise SetupError(f"Java was not found as {java}. {_JAVA}")
    # OpenBLAS gives a processor that it does not know its AVX2 kernels, at 60% of the speed.
    processor = Path("/proc/cpuinfo")
    if processor.exists() and "avx512vl" in processor.read_text():
        os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")
    try:
        return SparkContext.getOrCreate(_embedded(SparkConf()))
    except Exception as failure:
        raise SetupError(
            f"Spark did not start: {failure} Its own error is above. If Java is too old: {_JAVA}"
        ) from None


def _embedded(conf: SparkConf) -> SparkConf:
    """The settings that submit/hokalman gives an embedded Spark."""
    options = shlex.split((_JVM / "jvm.options").read_text(), comments=True)
    options.append(f"-Dlog4j2.configurationFile={(_JVM / 'log4j2.properties').as_uri()}")
    options += os.environ.get("HOKALMAN_JAVA_OPTS", "").split()
    # Spark takes the heap only as a setting of its own. Python needs memory too.
    heaps = [f"{_memory() // 2 >> 20}m"] + [each[4:] for each in options if each.startswith("-Xmx")]
    with ZipFile(jar()) as archive:
        defaults = shlex.split(archive.read("hokalman/spark-defaults.conf").decode(), comments=True)
    for line in defaults:
        conf.set(*line.split("=", 1))
    return (
        conf.setMaster("local[*,4]")
        .setAppName("hokalman")
        .set("spark.ui.enabled", "false")
        .set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.driver.memory", heaps[-1])
        .set(
            "spark.driver.extraJavaOptions",
            " ".join(each for each in options if not each.startswith("-Xmx")),
        )
    )


def _memory() -> int:
    """The bytes of the machine, or of the container if that has fewer."""
    sizes = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        limit = Path("/sys/fs/cgroup", name)
        if limit.is_file() and limit.read_text().strip().isdigit():
            sizes.append(int(limit.read_text()))
    return min(sizes)
