//! Codestream markers (ISO/IEC 15444-1, table A.2).

/// Start of codestream.
pub(crate) const SOC: u16 = 0xFF4F;
/// Image and tile size.
pub(crate) const SIZ: u16 = 0xFF51;
/// Default coding style.
pub(crate) const COD: u16 = 0xFF52;
/// One component's coding style.
pub(crate) const COC: u16 = 0xFF53;
/// Default quantization.
pub(crate) const QCD: u16 = 0xFF5C;
/// One component's quantization.
pub(crate) const QCC: u16 = 0xFF5D;
/// Region of interest.
pub(crate) const RGN: u16 = 0xFF5E;
/// Change of progression order.
pub(crate) const POC: u16 = 0xFF5F;
/// Comment.
pub(crate) const COM: u16 = 0xFF64;
/// Start of tile-part.
pub(crate) const SOT: u16 = 0xFF90;
/// Start of data.
pub(crate) const SOD: u16 = 0xFF93;
/// End of codestream.
pub(crate) const EOC: u16 = 0xFFD9;
