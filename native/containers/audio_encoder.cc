// GStreamer's encoders do not all say what silence they put before and after the sound, and
// libavcodec's do, in the terms that libavformat's muxers take.
#include <algorithm>
#include <optional>

#include "containers/elements.h"
#include "containers/packets.h"
#include "containers/raw_audio.h"
#include "runtime/subtype.h"

namespace gstnode::containers {
namespace {

// For a codec that takes frames of any length.
constexpr int kUsualFrameSize = 2048;
// A resampler's timestamps are off by a few samples.
constexpr Time kShortestGap = 5 * kMillisecond;
// A gap is filled with silence, but a few bytes of input must not become days of that.
constexpr Time kLongestSilence = 3600 * kSecond;

class AudioEncoding {
 public:
  // The settings are `encoder`, `planar`, and `options` for FFmpeg.
  AudioEncoding(GstPad* output, const Fields& settings, const GstAudioInfo& info)
      : output_(output), info_(info) {
    const std::string name = settings.Text("encoder");
    const AVCodec* encoder = avcodec_find_encoder_by_name(name.c_str());
    if (encoder == nullptr)
      throw Error(GST_CORE_ERROR_MISSING_PLUGIN, "this FFmpeg lacks the encoder " + name);
    codec_.reset(Allocated(avcodec_alloc_context3(encoder)));
    const AVSampleFormat packed = GST_AUDIO_INFO_IS_FLOAT(&info)      ? AV_SAMPLE_FMT_FLT
                                  : GST_AUDIO_INFO_WIDTH(&info) == 16 ? AV_SAMPLE_FMT_S16
                                                                      : AV_SAMPLE_FMT_S32;
    if (av_get_bytes_per_sample(packed) != GST_AUDIO_INFO_BPS(&info))
      throw Error(GST_STREAM_ERROR_FORMAT, "the encoder was given samples of the wrong type");
    codec_->sample_fmt = settings.Flag("planar") ? av_get_planar_sample_fmt(packed) : packed;
    codec_->sample_rate = info.rate;
    codec_->time_base = {1, info.rate};
    codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    SetChannels(*codec_, ChannelsIn(info));
    Dictionary options;
    settings.CopyPairs("options", options.address());
    const Complaints complaints;
    const int result = avcodec_open2(codec_.get(), encoder, options.address());
    if (result < 0)
      throw Error(GST_STREAM_ERROR_ENCODE, name +
                                               " cannot encode this rate, channels and bitrate (" +
                                               complaints.Reason(result) + ")");
    frame_size_ = codec_->frame_size > 0 ? codec_->frame_size : kUsualFrameSize;
    if (codec_->codec_id == AV_CODEC_ID_VORBIS)
      vorbis_.reset(Allocated(av_vorbis_parse_init(codec_->extradata, codec_->extradata_size)));
  }

  bool Takes(const GstAudioInfo& info) const {
    return gst_audio_info_is_equal(&info, &info_) != FALSE;
  }

  GstFlowReturn Add(GstBuffer* buffer) {
    const std::int64_t position =
        ToTicks(static_cast<Time>(GST_BUFFER_PTS(buffer)), codec_->time_base);
    if (!next_) next_ = position;
    const std::int64_t gap = position - *next_ - Waiting();
    const Time length = ToTime(gap, codec_->time_base);
    if (length > kLongestSilence) throw PastLimit("the sound has a gap of over an hour");
    for (std::int64_t left = length >= kShortestGap ? gap : 0; left > 0 && flow_ == GST_FLOW_OK;
         left -= frame_size_) {
      samples_.resize(samples_.size() + std::min<std::int64_t>(left, frame_size_) * info_.bpf);
      EncodeWholeFrames();
    }
    const gsize size = gst_buffer_get_size(buffer);
    samples_.resize(samples_.size() + size);
    gst_buffer_extract(buffer, 0, samples_.data() + samples_.size() - size, size);
    EncodeWholeFrames();
    return flow_;
  }

  GstFlowReturn Finish() {
    if (!next_) return GST_FLOW_OK;
    if (Waiting() > 0) Encode(samples_.data(), static_cast<int>(Waiting()));
    Send(nullptr);
    return flow_;
  }

 private:
  std::int64_t Waiting() const { return static_cast<std::int64_t>(samples_.size()) / info_.bpf; }

  void EncodeWholeFrames() {
    const auto bytes = static_cast<std::ptrdiff_t>(frame_size_) * info_.bpf;
    auto at = samples_.begin();
    for (; samples_.end() - at >= bytes && flow_ == GST_FLOW_OK; at += bytes)
      Encode(&*at, frame_size_);
    samples_.erase(samples_.begin(), at);
  }

  void Encode(const std::uint8_t* samples, int count) {
    const Frame frame = NewFrame();
    frame->format = codec_->sample_fmt;
    frame->sample_rate = codec_->sample_rate;
    frame->nb_samples = count;
    frame->pts = next_.value_or(0);
    next_ = frame->pts + count;
    SetChannels(*frame, ChannelsOf(*codec_));
    Checked(av_frame_get_buffer(frame.get(), 0));
    Deinterleave(samples, *frame);
    Send(frame.get());
  }

  // The samples that a decoder makes of a packet, whatever its duration says.
  std::int64_t DecodedLengthOf(const AVPacket& packet) {
    if (vorbis_) return av_vorbis_parse_frame(vorbis_.get(), packet.data, packet.size);
    return codec_->codec_id == AV_CODEC_ID_AAC ? frame_size_ : packet.duration;
  }

  // The encoders of AAC and Vorbis only shorten the last duration, and Matroska goes by the
  // padding.
  void StatePadding(AVPacket& packet) {
    const std::int64_t padding = DecodedLengthOf(packet) - packet.duration;
    if (padding > 0) GST_WRITE_UINT32_LE(SkippedSamplesOf(packet) + 4, padding);
  }

  void Send(const AVFrame* frame) {
    const Complaints complaints;
    int result = avcodec_send_frame(codec_.get(), frame);
    while (result >= 0 && flow_ == GST_FLOW_OK) {
      Packet packet = NewPacket();
      result = avcodec_receive_packet(codec_.get(), packet.get());
      if (result < 0) break;
      StatePadding(*packet);
      av_packet_rescale_ts(packet.get(), codec_->time_base, kNanoseconds);
      // The encoder of Vorbis knows its delay only now.
      if (!header_) header_ = std::make_shared<StreamHeader>(*codec_);
      flow_ = gst_pad_push(output_, ToOutput({header_, std::move(packet)}).buffer.Leak());
    }
    if (result < 0 && result != AVERROR(EAGAIN) && result != AVERROR_EOF)
      throw Error(GST_STREAM_ERROR_ENCODE,
                  "the sound cannot be encoded (" + complaints.Reason(result) + ")");
  }

  GstPad* output_;
  GstAudioInfo info_;
  Codec codec_;
  int frame_size_ = 0;
  AvOwned<AVVorbisParseContext, av_vorbis_parse_free> vorbis_;
  std::shared_ptr<const StreamHeader> header_;
  // Less than a frame, and the position of its first sample.
  std::vector<std::uint8_t> samples_;
  std::optional<std::int64_t> next_;
  GstFlowReturn flow_ = GST_FLOW_OK;
};

struct AudioEncoderState {
  SettingsAndResult properties;
  Ref<GstPad> output;
  std::optional<AudioEncoding> encoding;
};

using AudioEncoder = Subtype<GstElement, AudioEncoderState>;

GstFlowReturn TakeAudioEvent(AudioEncoderState& state, Ref<GstEvent>& event) {
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS && state.encoding)
    return state.encoding->Finish();
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_CAPS) return GST_FLOW_OK;
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event.get(), &caps);
  GstAudioInfo info;
  if (gst_audio_info_from_caps(&info, caps) == FALSE) return GST_FLOW_NOT_NEGOTIATED;
  if (!state.encoding)
    state.encoding.emplace(state.output.get(), state.properties.settings(), info);
  event = Adopt(gst_event_new_caps(Adopt(gst_caps_new_empty_simple(kPacketCaps)).get()));
  return state.encoding->Takes(info) ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
}

void InitAudioEncoderClass(gpointer type_class, gpointer) {
  AudioEncoder::InitClass(type_class);
  SettingsAndResult::Install<AudioEncoder>(type_class);
  AddPadTemplate(type_class, "sink", GST_PAD_SINK);
  AddPadTemplate(type_class, "src", GST_PAD_SRC);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), "Container audio encoder",
                                        "Generic", "Encodes sound for containersink", "gst-node");
}

void InitAudioEncoder(GTypeInstance* instance, gpointer type_class) {
  AudioEncoder::Init(instance, type_class);
  const auto add_pad = [&](const char* name) {
    auto pad = Ref<GstPad>::Sink(gst_pad_new_from_template(
        gst_element_class_get_pad_template(GST_ELEMENT_CLASS(type_class), name), name));
    gst_element_add_pad(GST_ELEMENT(instance), pad.get());
    return pad;
  };
  AudioEncoder::Of(instance).output = add_pad("src");
  const Ref<GstPad> input = add_pad("sink");
  const GstPadChainFunction chain = [](GstPad*, GstObject* element, GstBuffer* given) {
    const auto buffer = Adopt(given);
    auto& encoding = AudioEncoder::Of(element).encoding;
    if (!encoding) return GST_FLOW_FLUSHING;
    return Guarded(GST_ELEMENT(element), [&] { return encoding->Add(buffer.get()); });
  };
  const GstPadEventFunction take_event = [](GstPad* pad, GstObject* element, GstEvent* given) {
    auto event = Adopt(given);
    const GstFlowReturn flow = Guarded(
        GST_ELEMENT(element), [&] { return TakeAudioEvent(AudioEncoder::Of(element), event); });
    // After a failure the error is on the bus, and the sink must not see an EOS.
    if (flow != GST_FLOW_OK) return static_cast<gboolean>(flow == GST_FLOW_FLUSHING);
    return gst_pad_event_default(pad, element, event.Leak());
  };
  gst_pad_set_chain_function(input.get(), chain);
  gst_pad_set_event_function(input.get(), take_event);
}

}  // namespace

GType AudioEncoderType() {
  static const GType type =
      AudioEncoder::Register(GST_TYPE_ELEMENT, "GstNodeContainerAudioEnc", InitAudioEncoderClass,
                             nullptr, InitAudioEncoder);
  return type;
}

}  // namespace gstnode::containers
