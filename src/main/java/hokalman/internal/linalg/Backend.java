package hokalman.internal.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import dev.ludovic.netlib.lapack.NativeLAPACK;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;

/**
 * The BLAS and LAPACK of this JVM: the bundled OpenBLAS where it loads, and Java otherwise.
 *
 * <p>The choice is made on first use, in the driver and in each executor alike. Left alone, netlib
 * would take any system {@code libblas}, and the reference build is slower than Java.
 */
public final class Backend {
  /** Set this system property to {@code java} to leave OpenBLAS unloaded. */
  private static final String CHOICE = "hokalman.blas";

  private static final String JAVA = "Java";
  private static final String NETLIB = "dev.ludovic.netlib";

  // Held, because the logging system forgets the level of a logger that nobody holds.
  private static final Logger NETLIB_LOG = Logger.getLogger(NETLIB);
  private static final Backend CURRENT = load();

  private final BLAS blas;
  private final LAPACK lapack;
  private final String name;

  private Backend(BLAS blas, LAPACK lapack, String name) {
    this.blas = blas;
    this.lapack = lapack;
    this.name = name;
  }

  /** The library in use, such as "OpenBLAS 0.3.31", or "Java" and the reason for it. */
  public static String name() {
    return CURRENT.name;
  }

  /** Whether a {@link #name} from this or another JVM is that of the slow fallback. */
  public static boolean isJava(String name) {
    return name.startsWith(JAVA);
  }

  static BLAS blas() {
    return CURRENT.blas;
  }

  static LAPACK lapack() {
    return CURRENT.lapack;
  }

  private static Backend load() {
    NETLIB_LOG.setLevel(Level.OFF);
    if (JAVA.equalsIgnoreCase(System.getProperty(CHOICE))) {
      return java(CHOICE + "=java");
    }
    try {
      return openBlas();
    } catch (LinkageError | RuntimeException e) {
      return java(
          "OpenBLAS did not load: "
              + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static Backend openBlas() {
    File folder = new File(Loader.load(openblas_nolapack.class)).getParentFile();
    // Spark's tasks supply the parallelism; BLAS threads on top of them are many times slower.
    openblas_nolapack.blas_set_num_threads(1);
    // "nolapack" names only the wrapper: the library that it loads has LAPACK too.
    String library =
        Stream.of(
                "libopenblas_nolapack.so.0", "libopenblas_nolapack.0.dylib", "libopenblas.0.dylib")
            .map(file -> new File(folder, file))
            .filter(File::exists)
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("no OpenBLAS library in " + folder))
            .getPath();
    System.setProperty(NETLIB + ".blas.nativeLibPath", library);
    System.setProperty(NETLIB + ".lapack.nativeLibPath", library);
    BLAS blas = NativeBLAS.getInstance();
    LAPACK lapack = NativeLAPACK.getInstance();
    String name = openblas_nolapack.OPENBLAS_VERSION.strip();
    // netlib binds once in a JVM, so a caller's own use of MLlib may have bound another library.
    return new Backend(blas, lapack, systemBlas(folder).map(path -> "system " + path).orElse(name));
  }

  private static Optional<String> systemBlas(File bundled) {
    try {
      List<String> mapped = Files.readAllLines(Path.of("/proc/self/maps"));
      return mapped.stream()
          .filter(line -> line.matches(".*/lib(open)?blas[^/]*\\.so[^/]*"))
          .map(line -> line.substring(line.indexOf('/')))
          .filter(path -> !path.contains(bundled.getName()))
          .findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }

  private static Backend java(String reason) {
    System.setProperty(NETLIB + ".blas.allowNative", "false");
    System.setProperty(NETLIB + ".lapack.allowNative", "false");
    LAPACK lapack = JavaLAPACK.getInstance();
    // Its first call fills static fields with no lock, and a thread that reads them then may hang.
    lapack.dlamch("E");
    return new Backend(JavaBLAS.getInstance(), lapack, JAVA + " (" + reason + ")");
  }
}
