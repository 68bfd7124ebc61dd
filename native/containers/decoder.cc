#include "containers/decoder.h"

#include <string_view>

#include "containers/container.h"

namespace gstnode::containers {
namespace {

// A threaded decoder reports the failures that its threads have held back as it drains.
constexpr int kMaxFailuresInDraining = 64;

}  // namespace

const AVCodec* DecoderFor(const AVStream& stream) {
  const AVCodecID id = stream.codecpar->codec_id;
  // FFmpeg's own decoders of VP8 and VP9 leave out transparency.
  if (ValueIn(stream.metadata, "alpha_mode") == "1") {
    const AVCodec* libvpx =
        avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
    if (libvpx != nullptr && libvpx->id == id) return libvpx;
  }
  const AVCodec* decoder = avcodec_find_decoder(id);
  // FFmpeg's built-in AV1 decoder only works with hardware acceleration.
  return decoder != nullptr && std::string_view(decoder->name) == "av1" ? nullptr : decoder;
}

Codec OpenDecoder(const Input& input, const AVStream& stream, int threads) {
  const std::string name = avcodec_get_name(stream.codecpar->codec_id);
  const AVCodec* decoder = DecoderFor(stream);
  if (decoder == nullptr)
    throw Error(GST_CORE_ERROR_MISSING_PLUGIN, "this FFmpeg has no decoder for " + name);
  Codec codec(Allocated(avcodec_alloc_context3(decoder)));
  Checked(avcodec_parameters_to_context(codec.get(), stream.codecpar));
  codec->pkt_timebase = kNanoseconds;
  codec->max_pixels = PaddedPixels(input);
  // Otherwise less is cropped from the left than the stream asks for.
  codec->flags |= AV_CODEC_FLAG_UNALIGNED;
  codec->thread_count = threads;
  Dictionary options;
  // The subtitle text format, which is the only one from libavcodec 59 on.
  options.Set("sub_text_format", "ass");
  const Complaints complaints;
  const int result = avcodec_open2(codec.get(), decoder, options.address());
  if (result >= 0) return codec;
  throw Error(GST_STREAM_ERROR_DECODE,
              "its " + name + " cannot be decoded (" + complaints.Reason(result) + ")");
}

Frame Decoder::Next(const std::function<Packet()>& packets) {
  Frame frame = NewFrame();
  for (int failures_in_draining = 0; failures_in_draining < kMaxFailuresInDraining;) {
    input_.CheckNotStopping();
    const Complaints complaints;
    int result = avcodec_receive_frame(codec_.get(), frame.get());
    if (result >= 0) {
      CheckPixels(input_, frame->width, frame->height);
      has_decoded_any_ = true;
      failing_since_ = kNoTime;
      return frame;
    }
    if (result == AVERROR_EOF || (result == AVERROR(EAGAIN) && is_draining_)) break;
    if (result == AVERROR(EAGAIN)) {
      const Packet packet = packets();
      is_draining_ = !packet;
      if (packet) last_sent_ = packet->dts != kNoTime ? packet->dts : last_sent_ + packet->duration;
      result = avcodec_send_packet(codec_.get(), packet.get());
    }
    if (result >= 0) continue;
    NoteFailure(result, complaints);
    if (is_draining_) ++failures_in_draining;
  }
  CheckEnd();
  return {};
}

void Decoder::NoteFailure(int code, const Complaints& complaints) {
  if (code == AVERROR(ENOMEM)) throw std::bad_alloc();
  if (!has_decoded_any_) CheckPixels(input_, complaints);
  ++failures_;
  if (failing_since_ != kNoTime) return;
  failing_since_ = last_sent_;
  reason_ = complaints.Reason(code);
}

void Decoder::CheckEnd() const {
  if (failing_since_ == kNoTime) return;
  if (has_decoded_any_ && last_sent_ - failing_since_ <= kLongestDamagedEnd) return;
  const std::string from =
      has_decoded_any_ ? " from " + std::to_string(failing_since_ / kMillisecond) + " ms on" : "";
  throw Error(GST_STREAM_ERROR_DECODE, std::string("it is damaged: its ") +
                                           avcodec_get_name(codec_->codec_id) +
                                           " cannot be decoded" + from + " (" + reason_ + ")");
}

void Decoder::Flush() {
  avcodec_flush_buffers(codec_.get());
  is_draining_ = false;
  failing_since_ = kNoTime;
}

void Decoder::AllowSkipping(bool may_skip) {
  codec_->skip_frame = may_skip ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
}

}  // namespace gstnode::containers
