package hokalman.internal.io.responses;

import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.util.List;
import java.util.function.Predicate;

/** Finds the array that the user means among those of a file. */
final class Variables {
  private Variables() {}

  /**
   * The one array that can be the response, less axes and scalars; the format's own if it has one.
   */
  static Variable response(ArrayFile file, boolean spectrum) {
    List<Variable> arrays = file.variables().stream().filter(v -> v.count() > 1).toList();
    List<Variable> found = narrow(arrays, v -> !isAxis(v, false) && !isAxis(v, true));
    found = narrow(found, v -> v.complex() == spectrum);
    found = narrow(found, v -> !v.meaning().layout().isEmpty());
    found = narrow(found, v -> v.name().equals("markov"));
    if (found.size() == 1) {
      return found.get(0);
    }
    if (found.isEmpty()) {
      throw new BadInput(
          "%s has no numeric array with more than one entry. Save the response as a plain array.",
          file.path());
    }
    throw new BadInput(
        "%s holds several arrays. Choose one with %s: %s.",
        file.path(), Setting.VARIABLE, Names.list(found));
  }

  /** Whether a vector's name says that it lists times, or frequencies. */
  static boolean isAxis(Variable variable, boolean spectrum) {
    String name = ArrayFile.lastStep(variable.name());
    return variable.isVector()
        && !variable.complex()
        && Names.key(name)
            .matches(
                spectrum ? "f|freq(s|uency|uencies|domain)?(hz)?" : "t|tout|time(s|domain|ms)?");
  }

  private static List<Variable> narrow(List<Variable> all, Predicate<Variable> test) {
    List<Variable> passed = all.stream().filter(test).toList();
    return passed.isEmpty() ? all : passed;
  }
}
