// Formats that we know and do not read.

#include <fmt/format.h>

#include <array>

#include "io/particles/formats.hpp"

namespace sphbench {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t anywhere = std::string_view::npos;

struct OtherFormat {
  std::string_view mark;
  std::size_t offset;
  std::string_view name, advice;
};

constexpr std::string_view from_houdini = "from Houdini, save it as .bhclassic or .ply";
constexpr std::string_view from_gadget = "write HDF5 snapshots, with SnapFormat 3";
constexpr std::string_view from_tecplot = "write it as an ASCII data file";
constexpr std::string_view unpack_it = "unpack it first; only gzip is read as it is";
constexpr std::string_view to_csv = "save the table as CSV";
constexpr std::string_view to_ply = "export the points as PLY";
constexpr std::string_view from_lammps = "write a text dump, with `dump custom` or `write_dump`";

constexpr auto other_formats = std::to_array<OtherFormat>({
    {"PGEOMETRY", 0, "Houdini's ASCII .geo", from_houdini},
    {"\"fileversion\"", anywhere, "Houdini's JSON .geo", from_houdini},
    {"scf1", 0, "Houdini's compressed .bgeo.sc", from_houdini},
    {"#FileJBD", 0, "DualSPHysics's .bi4", "convert it with PartVTK, by -savevtk or -savecsv"},
    {"\0\1\0\0"sv, 260, "a Gadget binary snapshot", from_gadget},
    {"\0\0\1\0"sv, 260, "a Gadget binary snapshot", from_gadget},
    {"HEAD", 4, "a Gadget binary snapshot", from_gadget},
    {"T:Phantom", anywhere, "a Phantom dump", "convert it with `splash to ascii`"},
    {"CDF\1", 0, "classic netCDF", "convert it with `nccopy -k nc4`"},
    {"CDF\2", 0, "classic netCDF", "convert it with `nccopy -k nc4`"},
    {"CDF\5", 0, "classic netCDF", "convert it with `nccopy -k nc4`"},
    {"\x0E\3\x13\1", 0, "HDF4", "convert it with h4toh5"},
    {"MATLAB 5.0", 0, "a MATLAB file older than version 7.3", "save it with -v7.3, or as CSV"},
    {"PAR1", 0, "Parquet", to_csv},
    {"ARROW1", 0, "Arrow or Feather", to_csv},
    {"\xD0\xCF\x11\xE0", 0, "an Excel .xls workbook", to_csv},
    {"SQLite format 3", 0, "an SQLite database", to_csv},
    {"Ogawa", 0, "Alembic", to_ply},
    {"PXR-USDC", 0, "USD", to_ply},
    {"#usda", 0, "USD", to_ply},
    {" BDV", 0, "OpenVDB", to_ply},
    {"LASF", 0, "a LAS point cloud", to_ply},
    {"# .PCD", 0, "a PCD point cloud", to_ply},
    {"\xC0PRT", 0, "Krakatoa's .prt", "convert it to .bgeo with Partio's partconv"},
    {"\xDA\xBA\xFA\0"sv, 0, "RealFlow's .bin", "convert it to .bgeo with Partio's partconv"},
    {"#!TDV", 0, "binary Tecplot", from_tecplot},
    {"#!SZPLT", 0, "binary Tecplot", from_tecplot},
    {"DUMPATOM", 8, "a binary LAMMPS dump", from_lammps},
    {"DUMPCUSTOM", 8, "a binary LAMMPS dump", from_lammps},
    {"LammpS RestartT", 0, "a LAMMPS restart file", from_lammps},
    {"xlo xhi", anywhere, "a LAMMPS data file", from_lammps},
    {"\xDF\x65\xDF\x65", 0, "HOOMD's .gsd", "save a frame's arrays with numpy.savez"},
    {"<Xdmf", anywhere, "XDMF", "give the HDF5 file that it describes"},
    {"FoamFile", anywhere, "an OpenFOAM file", "convert it with foamToVTK"},
    {"\x80\2", 0, "a Python pickle", "save the arrays with numpy.savez"},
    {"\x80\3", 0, "a Python pickle", "save the arrays with numpy.savez"},
    {"\x80\4", 0, "a Python pickle", "save the arrays with numpy.savez"},
    {"\x80\5", 0, "a Python pickle", "save the arrays with numpy.savez"},
    {"BZh", 0, "compressed with bzip2", unpack_it},
    {"\3757zXZ", 0, "compressed with xz", unpack_it},
    {"\x28\xB5\x2F\xFD", 0, "compressed with zstd", unpack_it},
    {"7z\xBC\xAF", 0, "a 7-Zip archive", unpack_it},
    {"ustar", 257, "a tar archive", unpack_it},
    {"version https://git-lfs", 0, "a Git LFS pointer", "fetch the file with `git lfs pull`"},
    {"<!DOCTYPE html", anywhere, "a web page", "download the raw file"},
});

}  // namespace

void refuse_known_format(std::string_view bytes, const std::string& source) {
  const std::string_view start = bytes.substr(0, 4096);
  for (const OtherFormat& format : other_formats) {
    // A Gadget header is a Fortran record of 256 bytes, with that length at both ends.
    if (format.offset == 260 && !start.starts_with(format.mark)) continue;
    const std::size_t found =
        start.find(format.mark, format.offset == anywhere ? 0 : format.offset);
    if (found == anywhere || (format.offset != anywhere && found != format.offset)) continue;
    throw InputError(fmt::format("{}: this is {}, which we do not read; {}", source, format.name,
                                 format.advice));
  }
}

}  // namespace sphbench
