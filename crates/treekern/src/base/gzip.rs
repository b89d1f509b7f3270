//! Unpacking gzip as the gzip program does: member after member, and then perhaps zeros.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

pub(crate) const MAGIC: &[u8] = b"\x1f\x8b";

/// It is `None` only between two members.
pub(crate) struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Members<R> {
    pub(crate) fn new(packed: R) -> Self {
        Self(Some(GzDecoder::new(packed)))
    }

    pub(crate) fn packed(&self) -> Option<&R> {
        self.0.as_ref().map(GzDecoder::get_ref)
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() || !has_more_than_zeros(member.get_mut())? {
                return Ok(read);
            }
            self.0 = self
                .0
                .take()
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Passes the zeros with which tapes and some writers fill a block.
fn has_more_than_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}
