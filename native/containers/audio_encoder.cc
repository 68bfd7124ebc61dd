// Encodes audio through libavcodec. Its encoders report their delay and padding in the form that
// libavformat's muxers take, which not all of GStreamer's do.
#include <optional>

#include "containers/elements.h"
#include "containers/encoder.h"
#include "containers/packets.h"
#include "containers/raw_audio.h"
#include "containers/transform.h"

namespace gstnode::containers {
namespace {

// For a codec that takes frames of any length.
constexpr int kUsualFrameSize = 2048;

// Takes gapless audio of one format. Its settings are `encoders` and `planar`. With `decodes` it
// outputs its packets decoded again, so that their loudness can be measured.
class AudioEncoder : public Transform {
 public:
  using Transform::Transform;

  void Add(Output input) override {
    if (!encoder_) Open(input);
    const gsize size = gst_buffer_get_size(input.buffer.get());
    samples_.resize(samples_.size() + size);
    gst_buffer_extract(input.buffer.get(), 0, samples_.data() + samples_.size() - size, size);
    const auto bytes = static_cast<std::ptrdiff_t>(frame_size_) * bytes_per_frame_;
    auto at = samples_.begin();
    for (; samples_.end() - at >= bytes; at += bytes) Encode(&*at, frame_size_);
    samples_.erase(samples_.begin(), at);
  }

  Record Finish() override {
    if (!encoder_) return {};
    if (!samples_.empty())
      Encode(samples_.data(), static_cast<int>(samples_.size()) / bytes_per_frame_);
    Send(nullptr);
    return {};
  }

 private:
  void Open(const Output& first) {
    const Frame frame = AudioFrameOf(first);
    const auto format = static_cast<AVSampleFormat>(frame->format);
    encoder_ = std::make_unique<Encoder>(settings_, [&](AVCodecContext& codec, Dictionary&) {
      codec.sample_fmt = settings_.Flag("planar") ? av_get_planar_sample_fmt(format) : format;
      codec.sample_rate = frame->sample_rate;
      codec.time_base = {1, frame->sample_rate};
      codec.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
      SetChannels(codec, ChannelsOf(*frame));
    });
    const AVCodecContext& codec = encoder_->codec();
    next_ = ToTicks(frame->pts, codec.time_base);
    bytes_per_frame_ = av_get_bytes_per_sample(format) * ChannelsOf(*frame).count;
    frame_size_ = codec.frame_size > 0 ? codec.frame_size : kUsualFrameSize;
    if (codec.codec_id == AV_CODEC_ID_VORBIS)
      vorbis_.reset(Allocated(av_vorbis_parse_init(codec.extradata, codec.extradata_size)));
  }

  void Encode(const std::uint8_t* samples, int count) {
    const AVCodecContext& codec = encoder_->codec();
    const Frame frame = NewSamples(codec.sample_fmt, codec.sample_rate, ChannelsOf(codec), count);
    frame->pts = std::exchange(next_, next_ + count);
    Deinterleave(samples, *frame);
    Send(frame.get());
  }

  void Send(const AVFrame* frame) {
    encoder_->Encode(frame, [this](Packet packet) {
      StatePadding(*packet);
      av_packet_rescale_ts(packet.get(), encoder_->codec().time_base, kNanoseconds);
      // The Vorbis encoder knows its delay only once it has produced a packet.
      if (!header_) header_ = std::make_shared<StreamHeader>(encoder_->codec());
      if (settings_.Flag("decodes")) return PushDecoded(*packet);
      Push(ToOutput({header_, std::move(packet)}));
    });
  }

  // How many samples a packet decodes to, whatever its duration says.
  std::int64_t DecodedLengthOf(const AVPacket& packet) {
    if (vorbis_) return av_vorbis_parse_frame(vorbis_.get(), packet.data, packet.size);
    return encoder_->codec().codec_id == AV_CODEC_ID_AAC ? frame_size_ : packet.duration;
  }

  // The AAC and Vorbis encoders only shorten the last packet's duration, but Matroska needs the
  // padding as side data.
  void StatePadding(AVPacket& packet) {
    const std::int64_t padding = DecodedLengthOf(packet) - packet.duration;
    if (padding > 0) GST_WRITE_UINT32_LE(SkippedSamplesOf(packet) + 4, padding);
  }

  void PushDecoded(AVPacket& packet) {
    if (!decoder_) {
      const AVCodec* decoder = avcodec_find_decoder(header_->parameters->codec_id);
      decoder_.reset(Allocated(avcodec_alloc_context3(decoder)));
      Checked(avcodec_parameters_to_context(decoder_.get(), header_->parameters.get()));
      Checked(avcodec_open2(decoder_.get(), decoder, nullptr));
      // These decoders rely on the container to skip the encoder delay. Others skip it themselves.
      if (decoder->id == AV_CODEC_ID_AAC || decoder->id == AV_CODEC_ID_MP3)
        GST_WRITE_UINT32_LE(SkippedSamplesOf(packet), encoder_->codec().initial_padding);
    }
    Checked(avcodec_send_packet(decoder_.get(), &packet));
    for (const Frame frame = NewFrame(); avcodec_receive_frame(decoder_.get(), frame.get()) >= 0;) {
      frame->pts = std::max<Time>(packet.pts, 0);
      Push(decoded_.Wrap(*frame));
    }
  }

  std::unique_ptr<Encoder> encoder_;
  int frame_size_ = 0;
  int bytes_per_frame_ = 1;
  AvOwned<AVVorbisParseContext, av_vorbis_parse_free> vorbis_;
  std::shared_ptr<const StreamHeader> header_;
  // Leftover samples that do not fill a frame, and the position of the first of them.
  std::vector<std::uint8_t> samples_;
  std::int64_t next_ = 0;
  Codec decoder_;
  AudioBuffers decoded_;
};

}  // namespace

GType AudioEncoderType() {
  static const TransformClass own = {"GstNodeContainerAudioEnc", "Encodes sound for containersink",
                                     MakeTransform<AudioEncoder>};
  static const GType type = RegisterTransform(own);
  return type;
}

}  // namespace gstnode::containers
