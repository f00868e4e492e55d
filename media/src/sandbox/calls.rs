//! The system calls that each kind of decoder may make. Any other fails as unknown.

use std::os::fd::RawFd;

#[cfg_attr(target_arch = "arm", allow(dead_code, reason = "there is no filter to read them"))]
pub enum Calls {
    /// The decoder may only manage memory and write to this descriptor.
    Computing(RawFd),
    /// The same, and it may start threads.
    Threads(RawFd),
    /// A program may load itself, read files and start threads.
    Program,
    /// The Edje helper may read files, start threads and run an event loop, but may start no
    /// program.
    #[cfg(feature = "full")]
    EventLoop,
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")))]
impl Calls {
    /// There is no filter here, because seccompiler does not support this processor.
    pub(super) fn filter(&self) -> Option<seccompiler::BpfProgram> {
        None
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64"))]
mod rules {
    use std::collections::BTreeMap;

    use nix::libc::{self, c_int, c_long};
    use seccompiler::{
        BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
        SeccompRule,
    };

    use super::Calls;

    #[rustfmt::skip]
    const COMPUTING: &[c_long] = &[
        libc::SYS_brk, libc::SYS_munmap, libc::SYS_mremap, libc::SYS_mprotect, libc::SYS_madvise,
        libc::SYS_futex, libc::SYS_getrandom, libc::SYS_clock_gettime, libc::SYS_sched_yield,
        libc::SYS_rt_sigreturn, libc::SYS_rt_sigprocmask, libc::SYS_restart_syscall,
        libc::SYS_exit, libc::SYS_exit_group,
    ];
    #[rustfmt::skip]
    const READING: &[c_long] = &[
        libc::SYS_mmap, libc::SYS_read, libc::SYS_readv, libc::SYS_pread64, libc::SYS_write,
        libc::SYS_writev, libc::SYS_lseek, libc::SYS_close, libc::SYS_fstat, libc::SYS_newfstatat,
        libc::SYS_statx, libc::SYS_fstatfs, libc::SYS_faccessat, libc::SYS_readlinkat,
        libc::SYS_getdents64, libc::SYS_getcwd, libc::SYS_ppoll, libc::SYS_pselect6,
        libc::SYS_set_tid_address, libc::SYS_set_robust_list, libc::SYS_rseq, libc::SYS_sigaltstack,
        libc::SYS_rt_sigaction, libc::SYS_sched_getaffinity, libc::SYS_clock_nanosleep,
        libc::SYS_nanosleep, libc::SYS_clock_getres, libc::SYS_gettimeofday, libc::SYS_getrusage,
        libc::SYS_getpid, libc::SYS_gettid, libc::SYS_getuid, libc::SYS_geteuid, libc::SYS_getgid,
        libc::SYS_getegid, libc::SYS_uname, libc::SYS_sysinfo, libc::SYS_dup,
        #[cfg(target_arch = "x86_64")] libc::SYS_arch_prctl,
        #[cfg(target_arch = "x86_64")] libc::SYS_access,
        #[cfg(target_arch = "x86_64")] libc::SYS_stat,
        #[cfg(target_arch = "x86_64")] libc::SYS_readlink,
        #[cfg(target_arch = "x86_64")] libc::SYS_poll,
        #[cfg(target_arch = "x86_64")] libc::SYS_select,
    ];
    #[cfg(feature = "full")]
    #[rustfmt::skip]
    const EVENT_LOOP: &[c_long] = &[
        libc::SYS_pipe2, libc::SYS_eventfd2, libc::SYS_epoll_create1, libc::SYS_epoll_ctl,
        libc::SYS_epoll_pwait, libc::SYS_timerfd_create, libc::SYS_timerfd_settime,
        libc::SYS_setitimer, libc::SYS_sendto, libc::SYS_recvfrom,
        #[cfg(target_arch = "x86_64")] libc::SYS_pipe,
        #[cfg(target_arch = "x86_64")] libc::SYS_epoll_create,
        #[cfg(target_arch = "x86_64")] libc::SYS_epoll_wait,
    ];
    const WRITING_FLAGS: c_int = libc::O_ACCMODE | libc::O_CREAT | libc::O_TRUNC;
    const ALL_BITS: c_int = !0;

    /// A call is allowed if the bits `mask` of its argument number `index` are one of `values`.
    type Limited<'a> = (c_long, u8, c_int, &'a [c_int]);

    const LIMITED_READING: &[Limited<'_>] = &[
        (libc::SYS_openat, 2, WRITING_FLAGS, &[libc::O_RDONLY]),
        #[cfg(target_arch = "x86_64")]
        (libc::SYS_open, 1, WRITING_FLAGS, &[libc::O_RDONLY]),
        // This allows new threads but no new processes. The C library falls back to it from clone3.
        (libc::SYS_clone, 0, libc::CLONE_THREAD, &[libc::CLONE_THREAD]),
        (libc::SYS_prlimit64, 0, ALL_BITS, &[0]),
        (libc::SYS_prctl, 0, ALL_BITS, &[libc::PR_SET_NAME]),
        (
            libc::SYS_fcntl,
            1,
            ALL_BITS,
            &[libc::F_GETFD, libc::F_SETFD, libc::F_GETFL, libc::F_SETFL],
        ),
        // From version 7, ffmpeg writes to a copy of its standard output, made by this or by dup.
        (libc::SYS_fcntl, 1, ALL_BITS, &[libc::F_DUPFD, libc::F_DUPFD_CLOEXEC]),
    ];

    impl Calls {
        pub(in crate::sandbox) fn filter(&self) -> Option<BpfProgram> {
            match *self {
                Self::Computing(output) | Self::Threads(output) => {
                    let writing = (libc::SYS_write, 0, ALL_BITS, &[output][..]);
                    let memory =
                        (libc::SYS_mmap, 3, libc::MAP_ANONYMOUS, &[libc::MAP_ANONYMOUS][..]);
                    if matches!(self, Self::Computing(_)) {
                        return compile(&[COMPUTING], &[writing, memory]);
                    }
                    let thread =
                        (libc::SYS_clone, 0, libc::CLONE_THREAD, &[libc::CLONE_THREAD][..]);
                    let starting =
                        [libc::SYS_set_robust_list, libc::SYS_rseq, libc::SYS_sched_getaffinity];
                    compile(&[COMPUTING, &starting], &[writing, memory, thread])
                }
                // The filter is in place before the program starts. Landlock lets no other one start.
                Self::Program => {
                    compile(&[COMPUTING, READING, &[libc::SYS_execve]], LIMITED_READING)
                }
                #[cfg(feature = "full")]
                Self::EventLoop => compile(&[COMPUTING, READING, EVENT_LOOP], LIMITED_READING),
            }
        }
    }

    fn compile(free: &[&[c_long]], limited: &[Limited<'_>]) -> Option<BpfProgram> {
        let mut rules: BTreeMap<_, _> =
            free.concat().into_iter().map(|it| (it, Vec::new())).collect();
        for &(call, index, mask, values) in limited {
            for &value in values {
                let test = SeccompCmpOp::MaskedEq(mask.cast_unsigned().into());
                let value = value.cast_unsigned().into();
                let condition = SeccompCondition::new(index, SeccompCmpArgLen::Dword, test, value);
                rules.entry(call).or_default().push(SeccompRule::new(vec![condition.ok()?]).ok()?);
            }
        }
        let refusal = SeccompAction::Errno(libc::ENOSYS.cast_unsigned());
        let processor = std::env::consts::ARCH.try_into().ok()?;
        SeccompFilter::new(rules, refusal, SeccompAction::Allow, processor).ok()?.try_into().ok()
    }
}
