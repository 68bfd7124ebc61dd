#include "containers/filter_graph.h"

#include <algorithm>
#include <sstream>

#include "containers/errors.h"

extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

namespace gstnode::containers {
namespace {

// More threads than this only wait for each other.
constexpr int kMostFilterThreads = 8;

std::string VideoArguments(const AVFrame& frame, AVRational frame_rate) {
  const AVRational aspect = frame.sample_aspect_ratio;
  std::ostringstream text;
  text << "video_size=" << frame.width << 'x' << frame.height << ":pix_fmt=" << frame.format
       << ":pixel_aspect=" << aspect.num << '/' << std::max(aspect.den, 1)
       << ":frame_rate=" << frame_rate.num << '/' << frame_rate.den << ":time_base=1/" << kSecond;
#if LIBAVFILTER_VERSION_MAJOR >= 10
  text << ":colorspace=" << frame.colorspace << ":range=" << frame.color_range;
#endif
  return text.str();
}

std::string AudioArguments(const AVFrame& frame) {
  std::ostringstream text;
  text << "sample_fmt=" << av_get_sample_fmt_name(static_cast<AVSampleFormat>(frame.format))
       << ":sample_rate=" << frame.sample_rate << ":time_base=1/" << frame.sample_rate;
  const Channels channels = ChannelsOf(frame);
  if (channels.mask != 0) text << ":channel_layout=0x" << std::hex << channels.mask;
  if (channels.mask == 0) text << ":channels=" << channels.count;
  return text.str();
}

void CheckFiltered(int result, const Complaints& complaints) {
  if (result == AVERROR(ENOMEM)) throw std::bad_alloc();
  // libass would only leave the letter out, or draw a box.
  const std::string letter = complaints.WordAfter("failed to find any fallback with glyph 0x");
  if (!letter.empty())
    throw Error(GST_CORE_ERROR_MISSING_PLUGIN,
                "no font is installed that has the letter U+" + letter + " of the subtitles");
  if (result >= 0) return;
  if (complaints.Mention("No such filter"))
    throw Error(GST_CORE_ERROR_MISSING_PLUGIN,
                "this FFmpeg lacks a filter that is needed (" + complaints.Reason(result) + ")");
  throw Error(GST_STREAM_ERROR_FAILED,
              "it cannot be converted (" + complaints.Reason(result) + ")");
}

AvOwned<AVFilterInOut, avfilter_inout_free> EndOfGraph(const char* name, AVFilterContext* filter) {
  AvOwned<AVFilterInOut, avfilter_inout_free> end(Allocated(avfilter_inout_alloc()));
  end->name = Allocated(av_strdup(name));
  end->filter_ctx = filter;
  return end;
}

}  // namespace

FilterGraph::FilterGraph(const std::string& description, const AVFrame& first,
                         AVRational frame_rate)
    : graph_(Allocated(avfilter_graph_alloc())),
      time_base_(first.width > 0 ? kNanoseconds : AVRational{1, first.sample_rate}) {
  const Complaints complaints;
  const bool is_video = first.width > 0;
  graph_->nb_threads =
      is_video ? std::min(static_cast<int>(g_get_num_processors()), kMostFilterThreads) : 1;
  const auto add = [&](const char* name, const char* arguments) {
    AVFilterContext* filter = nullptr;
    CheckFiltered(avfilter_graph_create_filter(&filter, avfilter_get_by_name(name), name, arguments,
                                               nullptr, graph_.get()),
                  complaints);
    return filter;
  };
  input_ = is_video ? add("buffer", VideoArguments(first, frame_rate).c_str())
                    : add("abuffer", AudioArguments(first).c_str());
  // Older versions accept channels with no layout only if they are told to.
  const char* any_channels = LIBAVFILTER_VERSION_MAJOR < 10 ? "all_channel_counts=1" : nullptr;
  output_ = is_video ? add("buffersink", nullptr) : add("abuffersink", any_channels);
  auto from = EndOfGraph("in", input_);
  auto to = EndOfGraph("out", output_);
  // avfilter_graph_parse_ptr frees the ends that it links.
  AVFilterInOut* outputs = from.release();
  AVFilterInOut* inputs = to.release();
  const int parsed =
      avfilter_graph_parse_ptr(graph_.get(), description.c_str(), &inputs, &outputs, nullptr);
  from.reset(outputs);
  to.reset(inputs);
  CheckFiltered(parsed, complaints);
  CheckFiltered(avfilter_graph_config(graph_.get(), nullptr), complaints);
}

void FilterGraph::Add(AVFrame& frame) {
  const Complaints complaints;
  frame.pts = ToTicks(frame.pts, time_base_);
  CheckFiltered(av_buffersrc_add_frame(input_, &frame), complaints);
}

void FilterGraph::Close(Time end) {
  const Complaints complaints;
  CheckFiltered(av_buffersrc_close(input_, ToTicks(end, time_base_), 0), complaints);
}

Frame FilterGraph::Next() {
  const Complaints complaints;
  Frame frame = NewFrame();
  const int result = av_buffersink_get_frame(output_, frame.get());
  const bool is_empty = result == AVERROR(EAGAIN) || result == AVERROR_EOF;
  CheckFiltered(is_empty ? 0 : result, complaints);
  if (is_empty) return {};
  frame->pts = ToTime(frame->pts, av_buffersink_get_time_base(output_));
  return frame;
}

AVRational FilterGraph::FrameRate() const { return av_buffersink_get_frame_rate(output_); }

}  // namespace gstnode::containers
