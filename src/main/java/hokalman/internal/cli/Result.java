package hokalman.internal.cli;

import hokalman.internal.assess.Drift;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Guarantees;
import hokalman.internal.identify.Outcome;
import hokalman.internal.realize.RealizeOptions;
import java.util.List;
import java.util.Optional;

/**
 * All that a run writes and prints.
 *
 * @param executorBlas the BLAS libraries that the executors use
 */
record Result(
    Outcome outcome,
    RealizeOptions options,
    List<String> sources,
    String command,
    List<String> executorBlas,
    List<String> warnings,
    List<Gate> gates,
    Optional<String> baseline,
    Optional<Drift> drift,
    Optional<Guarantees> guarantees) {

  boolean passed() {
    return gates.stream().allMatch(Gate::passed);
  }
}
