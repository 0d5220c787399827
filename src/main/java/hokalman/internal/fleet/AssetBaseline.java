package hokalman.internal.fleet;

import hokalman.internal.model.Channels;
import java.io.Serializable;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/**
 * One asset's tracks, which later stretches of it are compared with. It is stored under these
 * names.
 *
 * @param members how many members had any mode
 * @param lag the time constant, in members, with which the modes follow the covariates
 * @param lowest the least mean of each covariate among them
 * @param shares the share of each output's power that modes usually explain; empty for models with
 *     inputs
 * @param history of the covariates; null in formats 1 and 2
 */
@SuppressWarnings("ArrayRecordComponent")
public record AssetBaseline(
    int members,
    String unit,
    List<String> outputs,
    List<String> covariates,
    double lag,
    double[] lowest,
    double[] highest,
    double[] shares,
    List<BaselineTrack> tracks,
    @Nullable History history)
    implements Serializable {

  /** {@code channels} has the covariates for inputs. */
  static AssetBaseline of(
      List<Conditions> members,
      Channels channels,
      double lag,
      double[] shares,
      List<BaselineTrack> tracks) {
    List<DoubleSummaryStatistics> ranges =
        IntStream.range(0, channels.inputs().size())
            .mapToObj(
                j -> members.stream().mapToDouble(each -> each.covariates()[j]).summaryStatistics())
            .toList();
    return new AssetBaseline(
        members.size(),
        channels.frequencyUnit(),
        channels.outputs(),
        channels.inputs(),
        lag,
        ranges.stream().mapToDouble(DoubleSummaryStatistics::getMin).toArray(),
        ranges.stream().mapToDouble(DoubleSummaryStatistics::getMax).toArray(),
        shares,
        tracks,
        History.ofCovariates(members));
  }

  /** Whether a file gave it every part, in the right size. */
  boolean isWhole() {
    if (ObjectUtils.anyNull(unit, outputs, covariates, lowest, highest, shares, tracks)) {
      return false;
    }
    int q = covariates.size();
    return lowest.length == q
        && highest.length == q
        && tracks.stream()
            .allMatch(
                each ->
                    each.frequencies().isWhole(q)
                        && (each.dampings() == null || each.dampings().isWhole(q))
                        && ArrayUtils.getLength(each.shape()) == outputs.size());
  }

  /**
   * Whether most members had this mode. Other modes come and go with the forces, so their absence
   * raises no alarm.
   */
  boolean isUsual(BaselineTrack mode) {
    return 2 * mode.members() > members;
  }

  /** Whether nine in ten members had a mode, so that any night should show it. */
  boolean isDependable(BaselineTrack mode) {
    return 10 * mode.members() >= 9 * members;
  }

  /** The nearest conditions that its members had. */
  double[] within(double[] conditions) {
    return IntStream.range(0, conditions.length)
        .mapToDouble(j -> Math.max(lowest[j], Math.min(highest[j], conditions[j])))
        .toArray();
  }
}
