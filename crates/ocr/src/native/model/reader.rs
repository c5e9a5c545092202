//! Takes little-endian values from a model's bytes, never past their end.

/// Why a model cannot be used.
pub(super) enum Fault {
    Damaged(&'static str),
    Unsupported(&'static str),
}

pub(super) const MISFIT: Fault = Fault::Damaged("its layers do not fit together");
const CUT_SHORT: Fault = Fault::Damaged("one of its parts is cut short");

pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn bytes(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..count).ok_or(CUT_SHORT)
    }

    pub(super) fn arrays<const N: usize>(&mut self, count: usize) -> Result<&'a [[u8; N]], Fault> {
        Ok(self.bytes(count.saturating_mul(N))?.as_chunks().0)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        Ok(self.arrays(1)?[0])
    }

    /// Any 32-bit size or count. A negative one comes out too large to pass a later check.
    pub(super) fn count(&mut self) -> Result<usize, Fault> {
        Ok(u32::from_le_bytes(self.array()?) as usize)
    }

    pub(super) fn counts<const N: usize>(&mut self) -> Result<[usize; N], Fault> {
        let values = self.arrays(N)?;
        Ok(std::array::from_fn(|index| u32::from_le_bytes(values[index]) as usize))
    }

    pub(super) fn text(&mut self) -> Result<&'a str, Fault> {
        str::from_utf8(self.string()?).map_err(|_| Fault::Damaged("its text is garbled"))
    }

    pub(super) fn string(&mut self) -> Result<&'a [u8], Fault> {
        let length = self.count()?;
        self.bytes(length)
    }
}
