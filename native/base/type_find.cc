#include <gst/base/base.h>

#include "modules.h"
#include "object/object.h"
#include "runtime/float_mode.h"
#include "runtime/job.h"
#include "runtime/subtype.h"
#include "values/buffer.h"
#include "values/value.h"

namespace gstnode {
namespace {

struct Finding {
  Ref<GstCaps> caps;
  GstTypeFindProbability probability = GST_TYPE_FIND_NONE;
  // The offset and size of the first range that was asked for and has not been read.
  std::optional<std::pair<guint64, guint>> wanted;
};

}  // namespace

template <>
struct Convert<Finding> {
  static Napi::Value ToJs(Env& env, const Finding& finding) {
    if (finding.wanted) return Tuple(env, "read", finding.wanted->first, finding.wanted->second);
    if (!finding.caps) return env.js().Null();
    return Tuple(env, "found", finding.caps, static_cast<int>(finding.probability));
  }
};

namespace {

using Extension = std::optional<std::string>;

Finding FindTypeOfBytes(Env&, Bytes bytes, const Extension& extension) {
  const KeepFloatMode float_mode;
  // Some type finders log a critical on data of another format, which a later one may recognise.
  const LogTrap ignored;
  Finding finding;
  finding.caps = Adopt(gst_type_find_helper_for_data_with_extension(
      nullptr, static_cast<const guint8*>(bytes.data), bytes.size, OrNull(extension),
      &finding.probability));
  return finding;
}

// Not gst_type_find_helper_for_extension, whose answer depends on which plugins have been loaded.
Finding FindTypeOfExtension(Env&, const std::string& extension) {
  Finding finding{{}, GST_TYPE_FIND_POSSIBLE, std::nullopt};
  const Owned<GList, gst_plugin_feature_list_free> factories(gst_type_find_factory_get_list());
  for (const GList* node = factories.get(); node != nullptr && !finding.caps; node = node->next) {
    auto* factory = GST_TYPE_FIND_FACTORY(node->data);
    // The ID3 and APE tag formats claim the extension of every format that they can wrap.
    const std::string name = GST_OBJECT_NAME(factory);
    if (name.find("x-id3") != std::string::npos || name == "application/x-apetag") continue;
    const gchar* const* known = gst_type_find_factory_get_extensions(factory);
    if (known != nullptr && g_strv_contains(known, extension.c_str()) != FALSE) {
      finding.caps = Retain(gst_type_find_factory_get_caps(factory));
    }
  }
  return finding;
}

// What has been read of a stream. A search that needs more gives up, and JS reads that and starts
// it again, so that no thread ever waits for the user's function.
struct Ranges {
  std::vector<Ref<GstBuffer>> pieces;
  guint64 end = G_MAXUINT64;
  Finding finding;
};

using Reader = Subtype<GstObject, Ranges>;

GstFlowReturn GetRange(GstObject* self, GstObject*, guint64 offset, guint size, GstBuffer** out) {
  Ranges& ranges = Reader::Of(self);
  if (ranges.finding.wanted) return GST_FLOW_ERROR;
  if (offset >= ranges.end) return GST_FLOW_EOS;
  const guint64 length = std::min<guint64>(size, ranges.end - offset);
  for (const auto& piece : ranges.pieces) {
    const guint64 start = GST_BUFFER_OFFSET(piece.get());
    if (offset < start || offset + length > start + gst_buffer_get_size(piece.get())) continue;
    *out = gst_buffer_copy_region(piece.get(), GST_BUFFER_COPY_MEMORY, offset - start, length);
    GST_BUFFER_OFFSET(*out) = offset;
    return GST_FLOW_OK;
  }
  ranges.finding.wanted = {offset, static_cast<guint>(length)};
  return GST_FLOW_ERROR;
}

Id FindTypeOfRanges(Env& env, const std::vector<guint64>& offsets, const std::vector<Bytes>& pieces,
                    std::optional<guint64> size, const Extension& extension) {
  static const GType type = Reader::Register(
      GST_TYPE_OBJECT, "GstNodeRanges", [](gpointer type, gpointer) { Reader::InitClass(type); });
  const auto reader = Ref<GstObject>::Sink(GST_OBJECT(g_object_new(type, nullptr)));
  Ranges& ranges = Reader::Of(reader.get());
  ranges.end = size.value_or(G_MAXUINT64);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    ranges.pieces.push_back(BufferOf(env, SharedBlockCache(), pieces[i], Id::kNone));
    GST_BUFFER_OFFSET(ranges.pieces.back().get()) = offsets.at(i);
  }
  return StartJob(env, {reader.get(), Track::kOther}, [reader, extension] {
    const LogTrap ignored;
    Ranges& ranges = Reader::Of(reader.get());
    ranges.finding.caps =
        Adopt(gst_type_find_helper_get_range(reader.get(), nullptr, GetRange, ranges.end,
                                             OrNull(extension), &ranges.finding.probability));
    return ranges.finding;
  });
}

}  // namespace

void ExportTypeFind(Exports& exports) {
  exports.Add<FindTypeOfBytes>("findTypeOfBytes")
      .Add<FindTypeOfExtension>("findTypeOfExtension")
      .Add<FindTypeOfRanges>("findTypeOfRanges");
}

}  // namespace gstnode
