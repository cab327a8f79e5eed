//! The lives that a test observed, which may be censored.

/// What a test showed of one part's life.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lifetime {
    Failed(f64),
    /// Still working when its test ended.
    Survived(f64),
    /// Working at the first time, which may be zero, and failed by the second.
    Between(f64, f64),
}

impl Lifetime {
    /// One time to stand for it; the middle of an interval.
    pub fn time(self) -> f64 {
        match self {
            Self::Failed(time) | Self::Survived(time) => time,
            Self::Between(passed, failed) => (passed + failed) / 2.0,
        }
    }

    /// The longest time that it is known to have reached.
    pub fn outlived(self) -> f64 {
        let (Self::Failed(time) | Self::Survived(time) | Self::Between(time, _)) = self;
        time
    }

    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Survived(_))
    }
}

/// Parts with the same life.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Observation {
    pub life: Lifetime,
    pub count: u64,
}

impl Observation {
    pub fn failed(&self) -> u64 {
        if self.life.is_failure() {
            self.count
        } else {
            0
        }
    }

    pub fn survived(&self) -> u64 {
        self.count - self.failed()
    }
}
