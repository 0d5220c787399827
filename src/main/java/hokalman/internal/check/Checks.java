package hokalman.internal.check;

import hokalman.internal.ambient.AmbientEvidence;
import hokalman.internal.assess.Evidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.RecordEvidence;
import hokalman.internal.assess.ResponseEvidence;
import hokalman.internal.assess.SearchEvidence;
import hokalman.internal.assess.Verdict;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.response.LineEvidence;
import hokalman.internal.response.ReductionEvidence;
import hokalman.internal.response.ResponseMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Every check of a finished model, and the verdict that follows. Readers and estimators warn of
 * what they meet on the way to a model, and those warnings count in the verdict too.
 */
public final class Checks {
  /** A check runs on every model that has the kind of evidence that it needs. */
  private record Check<E extends Evidence>(Class<E> needs, BiConsumer<Review, E> rule) {
    void on(Review review) {
      review.model().find(needs).ifPresent(evidence -> rule.accept(review, evidence));
    }
  }

  private static final List<Check<?>> ALL =
      List.of(
          new Check<>(SearchEvidence.class, SearchChecks::feedback),
          new Check<>(SearchEvidence.class, SearchChecks::priorKnowledge),
          new Check<>(SearchEvidence.class, SearchChecks::missedDynamics),
          new Check<>(SearchEvidence.class, SearchChecks::outliers),
          new Check<>(SearchEvidence.class, SearchChecks::repeatedValues),
          new Check<>(RecordEvidence.class, DeadbandCheck::check),
          new Check<>(SearchEvidence.class, SearchChecks::leakyIntegrator),
          new Check<>(RecordEvidence.class, RecordChecks::offsetAsFeedthrough),
          new Check<>(SearchEvidence.class, SearchChecks::varyingGain),
          new Check<>(RecordEvidence.class, PoolingCheck::ofRecords),
          new Check<>(LineEvidence.class, LineChecks::band),
          new Check<>(LineEvidence.class, LineChecks::bias),
          new Check<>(LineEvidence.class, LineChecks::fit),
          new Check<>(ResponseMethod.Truncation.class, ResponseChecks::quietChannels),
          new Check<>(LineEvidence.class, LineChecks::extrapolatedGains),
          new Check<>(ResponseEvidence.class, ResponseChecks::stability),
          new Check<>(ResponseEvidence.class, ResponseChecks::misfit),
          new Check<>(ReductionEvidence.class, ResponseChecks::reduction),
          new Check<>(RecordEvidence.class, RecordChecks::standardErrors),
          new Check<>(RecordEvidence.class, RecordChecks::simulation),
          new Check<>(AmbientEvidence.class, TransientCheck::check),
          new Check<>(AmbientEvidence.class, AmbientChecks::peaks),
          new Check<>(AmbientEvidence.class, PoolingCheck::ofAmbient),
          new Check<>(AmbientEvidence.class, SetupCheck::check),
          new Check<>(AmbientEvidence.class, AmbientChecks::dampings));

  private Checks() {}

  /** Adds the checks' warnings to those of the run so far, and gives the verdict on them all. */
  public static Verdict verdict(
      Identified model, RealizeOptions realize, EstimateOptions estimate, Warnings warnings) {
    Review review = new Review(model, realize, estimate, warnings, new ArrayList<>());
    ALL.forEach(check -> check.on(review));
    return Verdict.of(warnings.list(), review.inFavour());
  }
}
