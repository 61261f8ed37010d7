#include "qdlab/experiments/store/hdf5_file.h"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <utility>

namespace qdlab::hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

// A dataset is written and read in chunks of about this many bytes.
constexpr std::size_t kChunkBytes = 1U << 16U;

std::size_t ChunkElements(std::size_t size) { return std::max<std::size_t>(kChunkBytes / size, 1); }

void Check(std::int64_t status, const std::string& what) {
  if (status < 0) throw Error(what, errno);
}

// Before any other call. At exit the library would try again to close a file that a full disk kept
// it from closing, and crash. We close every file ourselves.
void PrepareLibrary() {
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Handle FileAccess() {
  PrepareLibrary();
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "a property list");
  // No file is changed once it has its name, so locks would only get in the way.
  H5Pset_file_locking(access.id(), false, true);
  // Whole chunks pass through once, and without a cache a failed write is seen at once.
  H5Pset_cache(access.id(), 0, 0, 0, 1);
  errno = 0;
  return access;
}

// Without times, equal data give equal bytes.
Handle CreationList(hid_t kind) {
  Handle list(H5Pcreate(kind), "a property list");
  H5Pset_obj_track_times(list.id(), false);
  return list;
}

Handle MemoryType(Element element, std::size_t width) {
  const hid_t base = element == Element::kInteger ? H5T_NATIVE_INT64
                     : element == Element::kReal  ? H5T_NATIVE_DOUBLE
                     : element == Element::kByte  ? H5T_NATIVE_UINT8
                                                  : H5T_C_S1;
  Handle type(H5Tcopy(base), "a type");
  if (element == Element::kText) {
    H5Tset_size(type.id(), std::max<std::size_t>(width, 1));
    H5Tset_strpad(type.id(), H5T_STR_NULLPAD);
    H5Tset_cset(type.id(), H5T_CSET_UTF8);
  }
  return type;
}

// The dataspaces, in memory and in the file, of `count` elements from `first` on.
std::pair<Handle, Handle> SelectRange(const Handle& dataset, hsize_t first, hsize_t count,
                                      const std::string& name) {
  Handle in_file(H5Dget_space(dataset.id()), name);
  Check(H5Sselect_hyperslab(in_file.id(), H5S_SELECT_SET, &first, nullptr, &count, nullptr), name);
  return {Handle(H5Screate_simple(1, &count, nullptr), name), std::move(in_file)};
}

template <typename Info>
herr_t CollectName(hid_t /*place*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

Handle::Handle(std::int64_t id, const std::string& what) : id_(id) { Check(id, what); }

Handle& Handle::operator=(Handle&& other) noexcept {
  std::swap(id_, other.id_);
  return *this;
}

Handle::~Handle() {
  if (valid()) H5Idec_ref(id_);
}

void Handle::Close() { Check(H5Idec_ref(std::exchange(id_, -1)), "closing"); }

std::string Version() {
  PrepareLibrary();
  unsigned major = 0;
  unsigned minor = 0;
  unsigned release = 0;
  H5get_libversion(&major, &minor, &release);
  return fmt::format("{}.{}.{}", major, minor, release);
}

Handle CreateFile(const std::filesystem::path& path) {
  const Handle access = FileAccess();
  // The format of HDF5 1.10 has checksums on all its own structures.
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V110, H5F_LIBVER_V110);
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, CreationList(H5P_FILE_CREATE).id(), access.id()),
          "/"};
}

Handle OpenFile(const std::filesystem::path& path) {
  const Handle access = FileAccess();
  // The library refuses a file that this process has open with other settings, as h5py may have.
  // Through another driver it is another file.
  H5Pset_fapl_stdio(access.id());
  return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()), "/"};
}

void CreateGroup(const Handle& file, const std::string& name) {
  const Handle list = CreationList(H5P_GROUP_CREATE);
  H5Pset_link_creation_order(list.id(), H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
  Handle(H5Gcreate2(file.id(), name.c_str(), H5P_DEFAULT, list.id(), H5P_DEFAULT), name).Close();
}

void WriteAttribute(const Handle& file, const std::string& name, std::int64_t value) {
  const Handle scalar(H5Screate(H5S_SCALAR), name);
  const Handle attribute(
      H5Acreate2(file.id(), name.c_str(), H5T_STD_I64LE, scalar.id(), H5P_DEFAULT, H5P_DEFAULT),
      name);
  Check(H5Awrite(attribute.id(), H5T_NATIVE_INT64, &value), name);
}

bool HasAttribute(const Handle& file, const std::string& name) {
  return H5Aexists(file.id(), name.c_str()) > 0;
}

std::int64_t ReadAttribute(const Handle& file, const std::string& name) {
  const Handle attribute(H5Aopen(file.id(), name.c_str(), H5P_DEFAULT), name);
  const Handle space(H5Aget_space(attribute.id()), name);
  if (H5Sget_simple_extent_npoints(space.id()) != 1) throw Error(name, 0);
  std::int64_t value = 0;
  Check(H5Aread(attribute.id(), H5T_NATIVE_INT64, &value), name);
  return value;
}

bool HasGroup(const Handle& file, const std::string& name) {
  return H5Lexists(file.id(), name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> MembersOf(const Handle& file, const std::string& group) {
  std::vector<std::string> names;
  Check(H5Literate_by_name(file.id(), group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr,
                           CollectName<H5L_info_t>, &names, H5P_DEFAULT),
        group);
  return names;
}

std::vector<std::string> AttributesOf(const Handle& file, const std::string& object) {
  std::vector<std::string> names;
  Check(H5Aiterate_by_name(file.id(), object.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr,
                           CollectName<H5A_info_t>, &names, H5P_DEFAULT),
        object);
  return names;
}

void CopyMember(const Handle& from, const Handle& to, const std::string& path) {
  const char* const name = path.c_str();
  H5L_info_t link;
  Check(H5Lget_info(from.id(), name, &link, H5P_DEFAULT), path);
  if (link.type == H5L_TYPE_HARD) {
    return Check(H5Ocopy(from.id(), name, to.id(), name, H5P_DEFAULT, H5P_DEFAULT), path);
  }
  std::string target(link.u.val_size, '\0');
  Check(H5Lget_val(from.id(), name, target.data(), target.size(), H5P_DEFAULT), path);
  Check(link.type == H5L_TYPE_SOFT
            ? H5Lcreate_soft(target.c_str(), to.id(), name, H5P_DEFAULT, H5P_DEFAULT)
            : H5Lcreate_ud(to.id(), name, link.type, target.data(), target.size(), H5P_DEFAULT,
                           H5P_DEFAULT),
        path);
}

void CopyAttribute(const Handle& from, const Handle& to, const std::string& object,
                   const std::string& name) {
  const Handle old(
      H5Aopen_by_name(from.id(), object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name);
  const Handle type(H5Tcopy(Handle(H5Aget_type(old.id()), name).id()), name);
  const Handle space(H5Aget_space(old.id()), name);
  const Handle copy(H5Acreate_by_name(to.id(), object.c_str(), name.c_str(), type.id(), space.id(),
                                      H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
                    name);
  std::vector<std::byte> values(H5Tget_size(type.id()) * H5Sget_simple_extent_npoints(space.id()));
  if (values.empty()) return;
  Check(H5Aread(old.id(), type.id(), values.data()), name);
  const herr_t written = H5Awrite(copy.id(), type.id(), values.data());
  // Texts of variable length were allocated by the library.
  H5Dvlen_reclaim(type.id(), space.id(), H5P_DEFAULT, values.data());
  Check(written, name);
}

DatasetWriter::DatasetWriter(const Handle& file, std::string name, Element element,
                             std::size_t width, bool compress)
    : file_(&file),
      name_(std::move(name)),
      type_(MemoryType(element, width)),
      size_(H5Tget_size(type_.id())),
      chunk_bytes_(ChunkElements(size_) * size_),
      shuffle_(compress && (element == Element::kInteger || element == Element::kReal)),
      compress_(compress) {}

void DatasetWriter::Append(std::string_view text) {
  if (text.size() > size_) throw std::logic_error("text is wider than the dataset " + name_);
  buffer_ += text;
  buffer_.append(size_ - text.size(), '\0');
  if (buffer_.size() == chunk_bytes_) Flush();
}

void DatasetWriter::AppendElements(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, chunk_bytes_ - buffer_.size());
    buffer_ += part;
    bytes.remove_prefix(part.size());
    if (buffer_.size() == chunk_bytes_) Flush();
  }
}

void DatasetWriter::Flush() {
  const hsize_t count = buffer_.size() / size_;
  if (!dataset_.valid()) {
    const hsize_t none = 0;
    const hsize_t most = buffer_.size() == chunk_bytes_ ? H5S_UNLIMITED : count;
    const Handle space(H5Screate_simple(1, &none, &most), name_);
    const Handle list = CreationList(H5P_DATASET_CREATE);
    if (count > 0) {
      H5Pset_chunk(list.id(), 1, &count);
      if (shuffle_) H5Pset_shuffle(list.id());
      if (compress_) H5Pset_deflate(list.id(), 1);
      H5Pset_fletcher32(list.id());
    }
    // Each chunk is written whole and once. A cache would only hold a megabyte for each column.
    const Handle access(H5Pcreate(H5P_DATASET_ACCESS), name_);
    H5Pset_chunk_cache(access.id(), 0, 0, H5D_CHUNK_CACHE_W0_DEFAULT);
    dataset_ = Handle(H5Dcreate2(file_->id(), name_.c_str(), type_.id(), space.id(), H5P_DEFAULT,
                                 list.id(), access.id()),
                      name_);
  }
  if (count == 0) return;
  const hsize_t total = written_ + count;
  Check(H5Dset_extent(dataset_.id(), &total), name_);
  const auto [in_memory, in_file] = SelectRange(dataset_, written_, count, name_);
  Check(H5Dwrite(dataset_.id(), type_.id(), in_memory.id(), in_file.id(), H5P_DEFAULT,
                 buffer_.data()),
        name_);
  written_ = total;
  buffer_.clear();
}

void DatasetWriter::Close() {
  Flush();
  dataset_.Close();
}

DatasetReader::DatasetReader(const Handle& file, std::string name, Element element)
    : name_(std::move(name)), dataset_(H5Dopen2(file.id(), name_.c_str(), H5P_DEFAULT), name_) {
  const Handle space(H5Dget_space(dataset_.id()), name_);
  Require(H5Sget_simple_extent_ndims(space.id()) == 1);
  count_ = H5Sget_simple_extent_npoints(space.id());
  if (element == Element::kText) {
    constexpr std::size_t kWidest = 1U << 24U;
    type_ = Handle(H5Dget_type(dataset_.id()), name_);
    Require(H5Tget_class(type_.id()) == H5T_STRING && H5Tis_variable_str(type_.id()) == 0 &&
            H5Tget_size(type_.id()) <= kWidest);
  } else {
    type_ = MemoryType(element, 0);
  }
  size_ = H5Tget_size(type_.id());
}

void DatasetReader::Fill() {
  const hsize_t count = std::min<hsize_t>(ChunkElements(size_), count_ - read_);
  Require(count > 0);
  buffer_.resize(count * size_);
  const auto [in_memory, in_file] = SelectRange(dataset_, read_, count, name_);
  Check(
      H5Dread(dataset_.id(), type_.id(), in_memory.id(), in_file.id(), H5P_DEFAULT, buffer_.data()),
      name_);
  read_ += count;
  taken_ = 0;
}

const char* DatasetReader::Take() {
  if (taken_ == buffer_.size()) Fill();
  return buffer_.data() + std::exchange(taken_, taken_ + size_);
}

std::string DatasetReader::Text() {
  const char* const text = Take();
  return {text, strnlen(text, size_)};
}

std::string DatasetReader::Bytes() {
  std::string bytes;
  while (read_ < count_) {
    Fill();
    bytes += buffer_;
  }
  return bytes;
}

}  // namespace qdlab::hdf5
