//! The settings of the Learn view. The URL holds them, so it can show one particular word.

use super::Part;

/// One choice, always a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LessonSetting {
    /// The lesson, from 0.
    Lesson,
    /// The SNR of the PAM4 picture, in dB.
    ChannelSnr,
    /// The seed of the word that is decoded.
    Word,
    /// J for that word.
    TestBits,
    /// How far it has been decoded, from 1.
    Stage,
    /// M of the small interleaver.
    InterleavedWords,
    /// The inner word of that interleaver that is wrong, from 1. It wraps around at m.
    WrongWord,
    /// The SNR of the estimate, in dB.
    EstimateSnr,
    /// M of the estimate.
    OuterWords,
    /// The seed of the stretch of line with a burst.
    Burst,
    /// 1 if that line is precoded.
    Precode,
    /// I, the number of words that are interleaved on that line.
    Interleave,
    /// The channel's loss at the Nyquist frequency of PAM4, in dB.
    Loss,
    /// T of the code in the first lesson.
    Radius,
    /// The bits in 1,000 that arrive wrong there.
    WrongBits,
    /// Which step of the estimate is shown, from 1.
    Step,
    /// The complexity at which the two schemes are compared, in operations per data bit.
    Budget,
    /// The SNR of the line whose margin is taken, in dB.
    LineSnr,
}

/// The values that a setting takes.
pub struct SettingRange {
    /// Its name in the URL.
    pub key: &'static str,
    pub low: f64,
    pub high: f64,
    pub step: f64,
    default: f64,
}

const fn scale(key: &'static str, low: f64, high: f64, step: f64, default: f64) -> SettingRange {
    SettingRange { key, low, high, step, default }
}

const LESSON: &str = "learn_lesson";

/// The values of each setting, in the order of [`LessonSetting`].
static SCALES: [SettingRange; 18] = [
    scale(LESSON, 0.0, 8.0, 1.0, 0.0),
    scale("learn_channel_snr", 10.0, 20.0, 0.1, 13.0),
    scale("learn_word", 0.0, 999_999.0, 1.0, 22.0),
    scale("learn_J", 1.0, 4.0, 1.0, 3.0),
    scale("learn_stage", 1.0, 6.0, 1.0, 1.0),
    scale("learn_dealt", 1.0, 6.0, 1.0, 1.0),
    scale("learn_spoilt", 1.0, 12.0, 1.0, 2.0),
    // Any higher, and the FER at M = 12 nears 1e-20, which a table does not resolve.
    scale("learn_estimate_snr", 13.8, 15.2, 0.05, 15.0),
    scale("learn_M", 3.0, 12.0, 3.0, 3.0),
    scale("learn_burst", 0.0, 999_999.0, 1.0, 1931.0),
    scale("learn_precode", 0.0, 1.0, 1.0, 0.0),
    scale("learn_interleave", 1.0, 4.0, 1.0, 1.0),
    scale("learn_loss", 0.0, 45.0, 1.0, 10.0),
    scale("learn_T", 1.0, 20.0, 1.0, 5.0),
    scale("learn_wrong_bits", 0.1, 1.0, 0.05, 0.2),
    scale("learn_step", 1.0, 3.0, 1.0, 1.0),
    scale("learn_budget", 15.0, 60.0, 1.0, 40.0),
    scale("learn_line_snr", 14.0, 18.5, 0.05, 17.0),
];

impl LessonSetting {
    /// The values that it takes.
    pub fn scale(self) -> &'static SettingRange {
        &SCALES[self as usize]
    }
}

/// The value of every [`LessonSetting`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LessonSettings([f64; SCALES.len()]);

impl Default for LessonSettings {
    fn default() -> Self {
        Self(SCALES.each_ref().map(|scale| scale.default))
    }
}

fn index(key: &str) -> Option<usize> {
    SCALES.iter().position(|scale| scale.key == key)
}

impl LessonSettings {
    /// The value of one setting.
    pub fn value(&self, setting: LessonSetting) -> f64 {
        self.0[setting as usize]
    }

    /// Applies the rule that a URL which sets a control and names no lesson means lesson 1.
    pub(super) fn follow_link(&mut self, names_the_lesson: bool) {
        if !names_the_lesson && *self != Self::default() {
            self.0[LessonSetting::Lesson as usize] = 1.0;
        }
    }
}

impl Part for LessonSettings {
    fn keys(&self) -> Vec<&'static str> {
        SCALES.iter().map(|scale| scale.key).collect()
    }

    fn get(&self, key: &str) -> Option<String> {
        index(key).map(|index| self.0[index].to_string())
    }

    fn query(&self) -> Vec<(String, String)> {
        let is_needed = self.value(LessonSetting::Lesson) == 0.0 && *self != Self::default();
        Vec::from_iter(is_needed.then(|| (LESSON.to_owned(), "0".to_owned())))
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let index = index(key)?;
        let SettingRange { low, high, step, .. } = SCALES[index];
        let value = text.parse().unwrap_or(f64::NAN);
        let steps = (value - low) / step;
        let nearest = low + steps.round() * step;
        // Only a fractional step needs slack: 0.1 has no exact binary form.
        let slack = if step < 1.0 { 1e-9 } else { 0.0 };
        Some(if (low..=high).contains(&value) && (value - nearest).abs() <= slack {
            self.0[index] = value;
            Ok(())
        } else {
            Err(format!("\"{text}\" is not a choice: use {low} to {high} in steps of {step}"))
        })
    }
}
