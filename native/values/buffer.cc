#include "values/buffer.h"

#include <cstring>

#include "modules.h"

namespace gstnode {
namespace {

GQuark GivableQuark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-givable");
  return quark;
}

// A pool with a limit would run dry while its buffers wait for the garbage collector.
bool IsFromLimitedPool(GstBuffer* buffer) {
  if (buffer->pool == nullptr) return false;
  const OwnedStructure config(gst_buffer_pool_get_config(buffer->pool));
  guint limit = 0;
  gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, nullptr, &limit);
  return limit != 0;
}

// Whether a buffer with a single GstMemory can safely be held indefinitely.
bool CanBeKept(GstBuffer* buffer) {
  return gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), GST_ALLOCATOR_SYSMEM) &&
         !IsFromLimitedPool(buffer);
}

// JS has no read-only views, and a write to read-only pages would be a crash.
bool IsLendable(GstBuffer* buffer) {
  if (gst_buffer_n_memory(buffer) != 1) return false;
  // A sub-memory is always flagged read-only, so check its parent.
  GstMemory* memory = gst_buffer_peek_memory(buffer, 0);
  return !GST_MEMORY_IS_READONLY(memory->parent != nullptr ? memory->parent : memory);
}

struct Parked : Resource {
  Parked(Ref<GstBuffer> buffer, Use use) : buffer(std::move(buffer)), use(use) {}
  const char* Kind() const override { return "buffers"; }

  Ref<GstBuffer> buffer;
  // kSpent has been lowered to kShared unless the buffer was noted as givable.
  Use use;
};

class Mapping {
 public:
  explicit Mapping(Ref<GstBuffer> buffer) : buffer_(std::move(buffer)) {
    if (gst_buffer_map(buffer_.get(), &info_, GST_MAP_READ) == FALSE) {
      throw Failure("resource/read", "The buffer's memory cannot be mapped");
    }
  }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { gst_buffer_unmap(buffer_.get(), &info_); }

  guint8* data() const { return info_.data; }
  gsize size() const { return info_.size; }
  GstBuffer* buffer() const { return buffer_.get(); }

 private:
  Ref<GstBuffer> buffer_;
  GstMapInfo info_{};
};

// GStreamer's memory behind a Node Buffer. The Buffer's finalizer shares it, so the memory lasts as
// long as anything can reach it, and `returnBuffer` can still give it back early.
struct Lent : Resource {
  const char* Kind() const override { return "buffers"; }

  // The inner pointer is also shared with the buffers that were pushed with this memory.
  std::shared_ptr<std::shared_ptr<Mapping>> mapping = std::make_shared<std::shared_ptr<Mapping>>();
  // JS has a copy, and what it writes there is wanted.
  bool needs_copy_back = false;
  // Nobody else has the memory, so whoever gets it from JS may write to it.
  bool is_new = false;
};

// Electron refuses external buffers. GST_NODE_COPY_BUFFERS makes any Node behave the same way.
bool CanLend() {
  static const bool can = g_getenv("GST_NODE_COPY_BUFFERS") == nullptr;
  return can;
}

Napi::Value Lend(Env& env, Ref<GstBuffer> buffer, bool is_written, bool is_new = false) {
  auto loan = std::make_unique<Lent>();
  loan->is_new = is_new;
  *loan->mapping = std::make_shared<Mapping>(std::move(buffer));
  const Mapping& mapping = **loan->mapping;
  const Id id = env.handles().NewId();
  auto finalize = [id, share = loan->mapping, weak = env.weak_from_this()](Napi::Env, guint8*) {
    if (const auto env = weak.lock()) env->handles().Release(id);
  };
  // Where external buffers are refused, NewOrCopy copies and finalizes at once.
  const auto bytes = CanLend()
                         ? Napi::Buffer<guint8>::NewOrCopy(env.js(), mapping.data(), mapping.size(),
                                                           std::move(finalize))
                         : Napi::Buffer<guint8>::Copy(env.js(), mapping.data(), mapping.size());
  const bool is_copy = bytes.Data() != mapping.data();
  if (is_copy && !is_written) return Tuple(env, bytes, Id::kNone);
  loan->needs_copy_back = is_copy;
  return Tuple(env, bytes, env.handles().Add(id, std::move(loan)));
}

Napi::Value ClaimBuffer(Env& env, Id id, bool borrow) {
  Parked& parked = env.handles().Get<Parked>(id);
  Ref<GstBuffer> buffer = std::move(parked.buffer);
  const Use use = parked.use;
  env.handles().Release(id);
  if (use == Use::kSpent || (borrow && IsLendable(buffer.get()))) {
    return Lend(env, std::move(buffer), use == Use::kWritten);
  }

  const auto bytes = Napi::Buffer<guint8>::New(env.js(), gst_buffer_get_size(buffer.get()));
  if (bytes.Length() > 0 &&
      gst_buffer_extract(buffer.get(), 0, bytes.Data(), bytes.Length()) != bytes.Length()) {
    throw Failure("resource/read", "The buffer's memory cannot be mapped");
  }
  return Tuple(env, bytes, Id::kNone);
}

void ReturnBuffer(Env& env, Napi::ArrayBuffer memory, Id id) {
  // If the user has transferred it, the memory lives on elsewhere, and is the finalizer's to free.
  if (!memory.IsDetached()) {
    Lent* loan = id != Id::kNone ? &env.handles().Get<Lent>(id) : nullptr;
    if (loan != nullptr && loan->needs_copy_back) {
      std::memcpy((*loan->mapping)->data(), memory.Data(), (*loan->mapping)->size());
    }
    const auto mapping = loan != nullptr ? loan->mapping : nullptr;
    memory.Detach();
    if (mapping) mapping->reset();
  }
  env.handles().Release(id);
}

}  // namespace

Ref<GstBuffer> BufferOf(Env& env, BlockCache& cache, Bytes bytes, Id loan) {
  if (loan != Id::kNone && env.handles().Has(loan)) {
    const Lent& lent = env.handles().Get<Lent>(loan);
    const std::shared_ptr<Mapping>& mapping = *lent.mapping;
    if (mapping && mapping->data() == bytes.data && mapping->size() == bytes.size &&
        CanBeKept(mapping->buffer())) {
      return Adopt(gst_buffer_new_wrapped_full(
          lent.is_new ? GstMemoryFlags{} : GST_MEMORY_FLAG_READONLY, mapping->data(), bytes.size, 0,
          bytes.size, UserData<Mapping>::New(mapping), UserData<Mapping>::Destroy));
    }
  }
  Ref<GstBuffer> buffer = cache.NewBuffer(bytes.size);
  if (bytes.size > 0) gst_buffer_fill(buffer.get(), 0, bytes.data, bytes.size);
  return buffer;
}

Napi::Value LendNew(Env& env, Ref<GstBuffer> buffer) {
  return Lend(env, std::move(buffer), false, true);
}

void NoteIfGivable(GstBuffer* buffer) {
  // A sub-memory looks writable, though other branches may share its parent.
  const bool givable = gst_buffer_is_writable(buffer) && IsLendable(buffer) &&
                       gst_buffer_is_all_memory_writable(buffer) &&
                       gst_buffer_peek_memory(buffer, 0)->parent == nullptr && CanBeKept(buffer);
  // Written either way, since a pooled buffer still has the mark from its last use.
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer), GivableQuark(), givable ? buffer : nullptr,
                            nullptr);
}

Id ParkBuffer(Env& env, Ref<GstBuffer> buffer, Use use, Id owner) {
  if (use == Use::kSpent &&
      !gst_mini_object_steal_qdata(GST_MINI_OBJECT(buffer.get()), GivableQuark())) {
    use = Use::kShared;
  }
  return env.handles().Add(env.handles().NewId(), std::make_unique<Parked>(std::move(buffer), use),
                           owner);
}

void ExportBuffers(Exports& exports) {
  exports.Add<ClaimBuffer>("claimBuffer").Add<ReturnBuffer>("returnBuffer");
}

}  // namespace gstnode
