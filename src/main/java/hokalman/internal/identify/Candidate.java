package hokalman.internal.identify;

import hokalman.internal.likelihood.Form;
import java.io.Serializable;
import java.util.List;

/** A way to a model, which can be followed on any of the samples. */
sealed interface Candidate extends Serializable {
  /** The number of states. */
  int order();

  /** Ho-Kalman's model of an estimate, with any unstable poles mirrored if {@code stabilized}. */
  record Realized(Recipe recipe, int order, boolean stabilized) implements Candidate {}

  /** Forms that are polished: by likelihood if they have noise filters, and else in simulation. */
  record Polished(List<Form> forms, boolean likeliest) implements Candidate {
    @Override
    public int order() {
      return forms.stream().mapToInt(Form::order).sum();
    }
  }
}
