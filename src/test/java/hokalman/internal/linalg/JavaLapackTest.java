package hokalman.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** The fallback for nodes where OpenBLAS does not load. */
class JavaLapackTest {
  private static final int THREADS = 8;
  private static final int STARTS = 12;

  /** In a JVM of its own, since the choice of library is made once. */
  @Test
  void eightThreadsThatStartAtOnceGetTheRightAnswers() throws Exception {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Dhokalman.blas=java",
                "-cp",
                System.getProperty("java.class.path"),
                JavaLapackTest.class.getName())
            .redirectErrorStream(true)
            .start();
    try {
      assertThat(child.waitFor(90, TimeUnit.SECONDS)).as("it ends").isTrue();
      assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
          .contains(STARTS * THREADS + " right");
    } finally {
      child.destroyForcibly();
    }
  }

  /** Each start has the classes afresh, with LAPACK's static fields unset. */
  public static void main(String[] args) throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      if (entry.matches(".*(classes[^/]*|netlib.*|f2j.*|jspecify.*)")) {
        path.add(Path.of(entry).toUri().toURL());
      }
    }
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    int right = 0;
    for (int start = 0; start < STARTS; start++) {
      try (URLClassLoader fresh = new URLClassLoader(path.toArray(URL[]::new), new Without())) {
        Callable<?> work =
            (Callable<?>) fresh.loadClass(Work.class.getName()).getConstructor().newInstance();
        for (Future<Object> done :
            pool.<Object>invokeAll(Collections.nCopies(THREADS, work::call))) {
          right += done.get().equals(true) ? 1 : 0;
        }
      }
    }
    pool.shutdown();
    System.out.println(right + " right");
  }

  /** The application's classes, but for those that must start afresh. */
  private static final class Without extends ClassLoader {
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.matches("(hokalman|dev\\.ludovic|org\\.netlib).*")) {
        throw new ClassNotFoundException(name);
      }
      return super.loadClass(name, resolve);
    }
  }

  /** The second difference matrix, whose singular values are known. */
  public static final class Work implements Callable<Boolean> {
    private final CyclicBarrier together = new CyclicBarrier(THREADS);

    @Override
    public Boolean call() throws Exception {
      int n = 12;
      Matrix a = Matrix.of(n, n, (i, j) -> i == j ? 2 : Math.abs(i - j) == 1 ? -1 : 0);
      boolean fallback = Backend.isJava(Backend.name());
      together.await();
      double largest = 2 + 2 * Math.cos(Math.PI / (n + 1));
      return fallback
          && Math.abs(Decompositions.norm2(Householder.of(a).r()) - largest) < 1e-12
          && Math.abs(Decompositions.symmetricEigen(a).values()[n - 1] - largest) < 1e-12
          && Math.abs(Decompositions.spectralRadius(a) - largest) < 1e-12;
    }
  }
}
