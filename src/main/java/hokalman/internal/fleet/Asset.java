package hokalman.internal.fleet;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a fleet stores of one asset, as the baseline of a later run.
 *
 * @param name empty where all members are stretches of one system
 * @param model its member, or a typical one of its stretches; null if it has no usable one
 * @param tracks null unless its members are stretches, and enough to make any
 */
public record Asset(String name, @Nullable String model, @Nullable AssetBaseline tracks)
    implements Serializable {}
