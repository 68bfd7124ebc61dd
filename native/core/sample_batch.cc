#include "core/sample_batch.h"

#include <algorithm>

namespace gstnode {
namespace {

constexpr std::size_t kMaxBatchBytes = std::size_t{64} << 10;

}  // namespace

void SampleBatch::Add(GstBuffer* buffer, GstCaps* caps) {
  const gsize size = gst_buffer_get_size(buffer);
  if (size >= kLargeBuffer) return AddWhole(buffer, caps);
  const std::size_t start = bytes_.size();
  bytes_.resize(start + size);
  if (size > 0 && gst_buffer_extract(buffer, 0, &bytes_[start], size) != size) {
    throw Failure("resource/read", "The buffer's memory cannot be mapped");
  }
  AddRow(buffer, caps, size);
}

void SampleBatch::AddWhole(GstBuffer* buffer, GstCaps* caps) {
  large_ = Retain(buffer);
  AddRow(buffer, caps, 0);
}

void SampleBatch::AddRow(GstBuffer* buffer, GstCaps* caps, gsize copied) {
  if (format_.Update(caps, buffer)) {
    format_changes_.push_back(Tuple(env_, rows_.size(), format_.ToJs(env_)));
  }
  rows_.push_back({GST_BUFFER_PTS(buffer), GST_BUFFER_DTS(buffer), GST_BUFFER_DURATION(buffer),
                   GST_BUFFER_FLAGS(buffer), static_cast<guint32>(copied)});
}

bool SampleBatch::IsFull() const { return large_ || bytes_.size() >= kMaxBatchBytes; }

Napi::Value SampleBatch::ToJs(Use use, Id owner) {
  const std::size_t table_size = rows_.size() * sizeof(Row);
  Napi::ArrayBuffer block = Napi::ArrayBuffer::New(env_.js(), table_size + bytes_.size());
  std::copy(rows_.begin(), rows_.end(), static_cast<Row*>(block.Data()));
  std::copy(bytes_.begin(), bytes_.end(), static_cast<guint8*>(block.Data()) + table_size);
  const Id large = large_ ? ParkBuffer(env_, std::move(large_), use, owner) : Id::kNone;
  return Tuple(env_, block, rows_.size(), format_changes_, large);
}

Napi::Value SampleToJs(Env& env, GstBuffer* buffer, GstCaps* caps) {
  Format format;
  SampleBatch batch(env, format);
  batch.Add(buffer != nullptr ? buffer : Adopt(gst_buffer_new()).get(), caps);
  return Tuple(env, "sample", batch.ToJs(Use::kShared, Id::kNone));
}

}  // namespace gstnode
