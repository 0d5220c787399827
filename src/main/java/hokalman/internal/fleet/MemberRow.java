package hokalman.internal.fleet;

import hokalman.internal.assess.Verdict;
import hokalman.internal.gate.ChannelOrder;
import hokalman.internal.gate.Gate;
import hokalman.internal.io.run.MemberFolders;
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
 * @param staged where its files wait for the commit; null if it failed
 */
public record MemberRow(
    Member member,
    Verdict.@Nullable Grade grade,
    int order,
    double fit,
    String message,
    List<Gate> broken,
    Observed observed,
    MemberFolders.@Nullable Staged staged)
    implements Serializable {
  private static final int LONGEST_MESSAGE = 500;

  /**
   * What tracking needs of a member.
   *
   * @param modes its physical resonances
   * @param tones the lines that are no modes
   * @param shares for each output, the part of its power that those explain; none with inputs
   * @param covariates their means
   * @param rpm a rotor's mean speed; NaN if unknown
   * @param channels with the covariates for inputs
   * @param spell null without dates
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Observed(
      List<ModeRow> modes,
      List<ModeRow> tones,
      double[] shares,
      double[] covariates,
      double rpm,
      Channels channels,
      MemberOrder.@Nullable TimeSpan spell)
      implements Serializable {
    static final Observed NOTHING =
        new Observed(
            List.of(),
            List.of(),
            new double[0],
            new double[0],
            Double.NaN,
            Channels.numbered(0, 0),
            null);

    /** Whether the ambient forces were too weak to show any mode. */
    boolean isCalm() {
      return modes.isEmpty() && shares.length > 0;
    }

    /** Its start in seconds from 1970; NaN without dates. */
    double time() {
      return spell == null ? Double.NaN : spell.start();
    }

    /** With its covariates and its outputs in another order. */
    Observed in(ChannelOrder order) {
      return new Observed(
          modes.stream().map(order::mode).toList(),
          tones.stream().map(order::mode).toList(),
          shares.length == 0
              ? shares
              : order.outputs().stream().mapToDouble(i -> shares[i]).toArray(),
          order.inputs().stream().mapToDouble(j -> covariates[j]).toArray(),
          rpm,
          order.channels(channels),
          spell);
    }
  }

  public MemberRow {
    message = StringUtils.abbreviate(message.replaceAll("\\p{Cc}", " "), LONGEST_MESSAGE);
  }

  public static MemberRow failed(Member member, String message) {
    return new MemberRow(member, null, 0, Double.NaN, message, List.of(), Observed.NOTHING, null);
  }

  /** With its dates read another way. */
  MemberRow during(MemberOrder.TimeSpan spell) {
    Observed dated =
        new Observed(
            observed.modes,
            observed.tones,
            observed.shares,
            observed.covariates,
            observed.rpm,
            observed.channels,
            spell);
    return new MemberRow(member, grade, order, fit, message, broken, dated, staged);
  }

  public String name() {
    return member.name();
  }

  /** Its folder within the run's; empty if it failed. */
  public String folder() {
    return hasFailed() ? "" : MemberFolders.NAME + "/" + MemberNames.folder(name());
  }

  boolean isOk() {
    return !hasFailed() && broken.isEmpty();
  }

  public boolean hasFailed() {
    return grade == null;
  }

  /** Its status, as fleet.csv spells it. */
  public String status() {
    return hasFailed() ? "failed" : broken.isEmpty() ? "ok" : "gate_failed";
  }

  /** Its verdict; empty if it failed. */
  public String verdict() {
    return grade == null ? "" : grade.word();
  }
}
