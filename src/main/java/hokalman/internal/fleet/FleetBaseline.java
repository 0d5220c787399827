package hokalman.internal.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.run.MemberFolders;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.FileEntry;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An earlier fleet, as the baseline of a new one. A member is held against its asset's tracks, and
 * against its asset's model for what those cannot check.
 *
 * @param assets by their names, with the whole paths of their models
 */
public record FleetBaseline(String path, List<String> covariates, Map<String, Asset> assets) {
  public static final String FILE = "tracks.json";

  private static final int FORMAT = 3;

  /** The content of {@link #FILE}. A model's path is whole, or else within the fleet's folder. */
  public record Stored(int format, List<String> covariates, List<Asset> assets) {
    public Stored(List<String> covariates, List<Asset> assets) {
      this(FORMAT, covariates, assets);
    }
  }

  public static boolean isFleet(Storage storage, String folder) {
    return storage.isFolder(folder) && storage.exists(Storage.child(folder, FILE));
  }

  /**
   * {@code stretches} says that the new members are stretches of their assets, and not the assets.
   */
  public static FleetBaseline read(Storage storage, String folder, boolean stretches) {
    RunFolder.requireFinished(storage, folder, new Warnings());
    Stored stored = parse(storage, folder, stretches);
    // Members that named no asset serve as assets by their own names.
    boolean unnamed = stored.assets.stream().allMatch(asset -> asset.name().isEmpty());
    String whole = storage.qualified(folder);
    Map<String, Asset> assets = new LinkedHashMap<>();
    for (Asset asset : unnamed && !stretches ? members(storage, folder) : stored.assets) {
      String model = asset.model();
      if (model != null && model.startsWith(MemberFolders.NAME + "/")) {
        model = Storage.child(whole, model);
      } else if (model != null && !storage.exists(model)) {
        // The model was inherited from an earlier run, which has since been deleted.
        model = null;
      }
      assets.put(asset.name(), new Asset(asset.name(), model, asset.tracks()));
    }
    return new FleetBaseline(folder, stored.covariates, assets);
  }

  private static Stored parse(Storage storage, String folder, boolean stretches) {
    ObjectMapper mapper =
        new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    InputFile file = storage.file(Storage.child(folder, FILE));
    List<Asset> assets = new ArrayList<>();
    try (InputStream in = file.stream(0)) {
      JsonNode json = mapper.readTree(in);
      int format = json.path("format").asInt();
      if (format == 1) {
        assets.addAll(ofFormatOne(storage, folder, tracks(mapper, json), stretches));
      } else if (format == 2 || format == FORMAT) {
        for (JsonNode asset : json.path("assets")) {
          assets.add(
              new Asset(
                  asset.path("name").asText(),
                  asset.path("model").textValue(),
                  asset.hasNonNull("tracks") ? tracks(mapper, asset.get("tracks")) : null));
        }
      }
      if (assets.isEmpty() || !json.path("covariates").isArray()) {
        throw damaged(file);
      }
      return new Stored(
          List.of(mapper.treeToValue(json.get("covariates"), String[].class)), assets);
    } catch (IOException malformed) {
      throw damaged(file);
    }
  }

  private static AssetBaseline tracks(ObjectMapper mapper, JsonNode json) throws IOException {
    for (JsonNode track : json.path("tracks")) {
      // Before format 3, the regression of the frequency was the only one, and part of the track.
      if (track instanceof ObjectNode fields && !track.has("frequencies")) {
        fields.set("frequencies", track.deepCopy());
      }
    }
    AssetBaseline tracks = mapper.treeToValue(json, AssetBaseline.class);
    if (!tracks.isWhole()) {
      throw new IOException("its arrays differ in length");
    }
    return tracks;
  }

  private static BadInput damaged(InputFile file) {
    return new BadInput("%s is damaged, or of a later version. Run that fleet again.", file.path());
  }

  /** Format 1 has one set of tracks, and does not say whether its members are assets. */
  private static List<Asset> ofFormatOne(
      Storage storage, String folder, AssetBaseline tracks, boolean stretches) {
    List<Asset> members = members(storage, folder);
    return !stretches && !members.isEmpty()
        ? members
        : List.of(
            new Asset(
                "",
                members.isEmpty() ? null : members.get(members.size() / 2).model(),
                tracks.tracks().isEmpty() ? null : tracks));
  }

  private static List<Asset> members(Storage storage, String folder) {
    return storage.list(Storage.child(folder, MemberFolders.NAME)).stream()
        .filter(FileEntry::folder)
        .map(FileEntry::name)
        .sorted(Names.NATURAL_ORDER)
        .map(
            name -> new Asset(nameOf(storage, folder, name), MemberFolders.NAME + "/" + name, null))
        .toList();
  }

  /** A long name's folder ends in a digest, so only its summary tells it. */
  private static String nameOf(Storage storage, String fleet, String folder) {
    if (!folder.contains("~")) {
      return URLDecoder.decode(
          folder.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
    }
    InputFile summary =
        storage.file(Storage.child(fleet, MemberFolders.NAME + "/" + folder + "/summary.json"));
    return summary.read(0, summary.size(), new ObjectMapper()::readTree).path("member").asText();
  }

  /** The tracks of an asset. Those of a fleet that named no assets serve for any. */
  Optional<AssetBaseline> tracks(String asset) {
    return Optional.ofNullable(assets.get(isPooled() ? "" : asset)).map(Asset::tracks);
  }

  /** Whether its members were taken for stretches of one system. */
  boolean isPooled() {
    return assets.keySet().equals(Set.of(""));
  }

  /** Whether it had a member's asset, however little of it. */
  boolean knows(Member member) {
    return isPooled() || assets.containsKey(member.asset());
  }

  public boolean hasTracks() {
    return assets.values().stream().anyMatch(asset -> asset.tracks() != null);
  }

  /**
   * The single models that members are compared with.
   *
   * @param driven whether the members have inputs. Those need a model even beside tracks, which
   *     hold no gains or dead times.
   * @param stretches without inputs, one stretch says too little of its asset to stand in for
   *     tracks
   */
  public MemberBaselines counterparts(boolean driven, boolean stretches) {
    Map<String, MemberBaselines.Counterpart> models = new HashMap<>();
    for (Asset asset : assets.values()) {
      boolean tracked = asset.tracks() != null;
      if (asset.model() != null && (driven || !(stretches || tracked))) {
        models.put(
            asset.name(),
            new MemberBaselines.Counterpart(
                asset.model(), tracked ? StoredModel.Scope.PAIRS : StoredModel.Scope.WHOLE));
      }
    }
    return new MemberBaselines(models);
  }
}
