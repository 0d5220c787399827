package hokalman.internal.fleet;

import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Verdict;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import java.io.Serializable;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * All that the driver learns of a member.
 *
 * @param grade null if the member failed
 * @param fit NaN if there is none
 * @param message why it failed, or what speaks against its model
 * @param broken the gates that it failed
 */
public record MemberRow(
    String name,
    Verdict.@Nullable Grade grade,
    int order,
    double fit,
    String message,
    List<Gate> broken,
    Sighted sighted)
    implements Serializable {
  private static final int LONGEST_MESSAGE = 500;

  /**
   * What tracking needs of a member.
   *
   * @param modes its physical resonances
   * @param shares for each output, the part of its power that those explain; none with inputs
   * @param covariates their means
   * @param paired whether it was gated against a namesake
   * @param channels with the covariates for inputs
   * @param spell null without dates
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Sighted(
      List<ModeRow> modes,
      double[] shares,
      double[] covariates,
      boolean paired,
      Channels channels,
      Chronology.@Nullable Spell spell)
      implements Serializable {
    static final Sighted NOTHING =
        new Sighted(List.of(), new double[0], new double[0], false, Channels.numbered(0, 0), null);
  }

  public MemberRow {
    message = StringUtils.abbreviate(message.replaceAll("\\p{Cc}", " "), LONGEST_MESSAGE);
  }

  public static MemberRow failed(String name, String message) {
    return new MemberRow(name, null, 0, Double.NaN, message, List.of(), Sighted.NOTHING);
  }

  public boolean hasFailed() {
    return grade == null;
  }

  /** As fleet.csv spells it. */
  public String status() {
    return hasFailed() ? "failed" : broken.isEmpty() ? "ok" : "gate_failed";
  }

  /** Empty if it failed. */
  public String verdict() {
    return grade == null ? "" : grade.word();
  }
}
