//! The envelope of every stored file: magic, version, length, payload, checksum.

use std::fmt::Display;

use crate::{Error, Result};

const HEADER: usize = 20;
const CHECKSUM: usize = 4;

/// One kind of stored file.
pub(crate) struct Container {
    pub magic: [u8; 8],
    /// The newest version, which is the one written.
    pub version: u32,
    /// What a message calls this kind of file.
    pub noun: &'static str,
}

impl Container {
    pub(crate) fn seal(&self, write: impl FnOnce(&mut Encoder)) -> Vec<u8> {
        let mut encoder = Encoder([&self.magic[..], &self.version.to_le_bytes(), &[0; 8]].concat());
        write(&mut encoder);
        let mut bytes = encoder.0;
        let payload = (bytes.len() - HEADER) as u64;
        bytes[12..HEADER].copy_from_slice(&payload.to_le_bytes());
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub(crate) fn open<T>(
        &self,
        name: impl Display,
        bytes: &[u8],
        read: impl FnOnce(&mut Decoder<'_>) -> Result<T, Damage>,
    ) -> Result<T> {
        let noun = self.noun;
        if !bytes.starts_with(&self.magic) {
            return Err(Error::input(name, format!("this is not a treekern {noun}")));
        }
        let damaged = |Damage(why)| Error::input(&name, format!("this {noun} is damaged: {why}"));
        let mut header = Decoder(&bytes[self.magic.len()..]);
        let version = u32::from_le_bytes(header.array().map_err(damaged)?);
        let length = u64::from_le_bytes(header.array().map_err(damaged)?);
        let checked = bytes.split_last_chunk::<CHECKSUM>();
        let is_intact =
            checked.is_some_and(|(body, sum)| crc32fast::hash(body).to_le_bytes() == *sum);
        if version > self.version {
            let or_damaged = if is_intact { "" } else { ", or it is damaged" };
            let cause = format!(
                "this {noun} has format version {version}, newer than the version {} that this \
                 release reads{or_damaged}; upgrade treekern",
                self.version
            );
            return Err(Error::input(&name, cause));
        }
        let found = (bytes.len() as u64).checked_sub((HEADER + CHECKSUM) as u64);
        if found.is_none_or(|found| found < length) {
            return Err(damaged(CUT_SHORT));
        }
        if !is_intact || found != Some(length) || version == 0 {
            return Err(damaged(Damage("its checksum does not match")));
        }
        let mut payload = Decoder(&bytes[HEADER..bytes.len() - CHECKSUM]);
        let value = read(&mut payload).map_err(damaged)?;
        match payload.0 {
            [] => Ok(value),
            _ => Err(damaged(Damage("it has bytes after its content"))),
        }
    }
}

/// Why a payload cannot be right.
#[derive(Clone, Copy)]
pub(crate) struct Damage(pub &'static str);

pub(crate) const INCONSISTENT: Damage = Damage("its parts do not agree");
const CUT_SHORT: Damage = Damage("it is cut short");
const OUT_OF_RANGE: Damage = Damage("a number in it is out of range");

impl From<Error> for Damage {
    fn from(_: Error) -> Self {
        OUT_OF_RANGE
    }
}

pub(crate) struct Encoder(Vec<u8>);

impl Encoder {
    /// LEB128.
    #[inline]
    pub(crate) fn number(&mut self, number: impl Into<u128>) {
        let mut rest = number.into();
        while rest >= 0x80 {
            self.0.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.0.push(rest as u8);
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub(crate) fn real(&mut self, real: f64) {
        self.0.extend(real.to_le_bytes());
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.as_bytes());
    }

    pub(crate) fn optional_text(&mut self, text: Option<&str>) {
        self.number(text.is_some());
        text.inspect(|text| self.text(text));
    }
}

pub(crate) struct Decoder<'a>(&'a [u8]);

impl<'a> Decoder<'a> {
    #[inline]
    pub(crate) fn number(&mut self) -> Result<u128, Damage> {
        let mut number = 0;
        for shift in (0..u128::BITS).step_by(7) {
            let [byte] = self.array()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(OUT_OF_RANGE)
    }

    /// A number less than `end`.
    #[inline]
    pub(crate) fn below(&mut self, end: usize) -> Result<usize, Damage> {
        let number = self.number()?;
        if number < end as u128 {
            Ok(number as usize)
        } else {
            Err(OUT_OF_RANGE)
        }
    }

    pub(crate) fn flag(&mut self) -> Result<bool, Damage> {
        Ok(self.below(2)? == 1)
    }

    /// The length of a list. Each item takes a byte or more, which bounds what gets allocated.
    #[inline]
    pub(crate) fn count(&mut self) -> Result<usize, Damage> {
        self.below(self.0.len())
    }

    pub(crate) fn real(&mut self) -> Result<f64, Damage> {
        Some(f64::from_le_bytes(self.array()?))
            .filter(|real| real.is_finite())
            .ok_or(OUT_OF_RANGE)
    }

    pub(crate) fn text(&mut self) -> Result<&'a str, Damage> {
        let length = self.count()?;
        let (text, rest) = self.0.split_at_checked(length).ok_or(CUT_SHORT)?;
        self.0 = rest;
        str::from_utf8(text).map_err(|_| Damage("a text in it is not UTF-8"))
    }

    pub(crate) fn optional_text(&mut self) -> Result<Option<&'a str>, Damage> {
        self.flag()?.then(|| self.text()).transpose()
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Result<[u8; N], Damage> {
        let (array, rest) = self.0.split_first_chunk().ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(*array)
    }
}
